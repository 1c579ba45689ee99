/**
 * A new key or recovery code is stored as a draft before the instance hears of it, so that a lost
 * answer loses neither. The draft stays until the user has confirmed its code, or has a newer one.
 */
import { lockSeed, newCode, toText, type Identity } from '@eludris/encryption';
import type { Id } from '@eludris/todel';
import { SECRET, type Storage } from './storage';

/** Each has a name of its own, so that two tabs cannot overwrite each other's. */
const DRAFT = `${SECRET}draft `;

export type KeyChange = 'set-up' | 'code' | 'renewal' | 'start-over';

export interface KeyDraft {
  format: 1;
  change: KeyChange;
  userId: Id;
  seed: string;
  generations: string[];
  recovery: string;
  code: string;
  /** The recovery copy that the instance had when this was made. */
  replaces: string | null;
  /** A caller has been given the code. */
  isReturned?: true;
}

export async function newDraft(
  { newest: { seed }, generations }: Identity,
  about: Pick<KeyDraft, 'change' | 'userId' | 'replaces'>,
): Promise<KeyDraft> {
  const code = newCode('recovery');
  const recovery = await lockSeed(seed, code);
  return { format: 1, ...about, seed: toText(seed), generations, recovery, code };
}

export class KeyDrafts {
  constructor(private readonly storage: Storage) {}

  async all(): Promise<KeyDraft[]> {
    const names = await this.storage.namesFrom(DRAFT);
    const drafts = await Promise.all(names.map((name) => this.storage.get<KeyDraft>(name)));
    return drafts.filter((draft) => draft !== undefined);
  }

  async withRecovery(recovery: string | null): Promise<KeyDraft | undefined> {
    return recovery === null ? undefined : this.storage.get<KeyDraft>(DRAFT + recovery);
  }

  save(draft: KeyDraft): Promise<void> {
    return this.storage.set(DRAFT + draft.recovery, draft);
  }

  delete(recovery: string): Promise<void> {
    return this.storage.set(DRAFT + recovery, undefined);
  }
}
