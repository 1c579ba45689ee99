/**
 * How a home tells a host of a block without saying whom it means. A person's block key goes only to
 * the hosts that they visit, so only those can recognise a hash that was made from it.
 */
import { createHmac } from 'node:crypto';
import type { Id } from '@eludris/todel';
import type { OwnKey } from './keys';

const HASH_LENGTH = 22;
/** So that a list's length says little. */
const PADDED_TO = 16;

const mac = (key: string, text: string): string =>
  createHmac('sha256', key).update(text).digest('base64url');

export const blockKeyOf = (own: OwnKey, userId: Id): string => own.derive(`block key ${userId}`);

/** What one instance may know of a block key. It does not help with any other instance's hashes. */
export const blockToken = (blockKey: string, fingerprint: string): string =>
  mac(blockKey, fingerprint);

/** One user's blocks as one host gets them. No two lists share a hash. */
export interface BlockList {
  hostFingerprint: string;
  /** At their home. */
  blockerId: Id;
}

/** By their home's fingerprint and their ID there, or by a handle while that is all that is known. */
export type Blocked = { fingerprint: string; id: Id; token: string | null } | { handle: string };

export function blockHash({ hostFingerprint, blockerId }: BlockList, blocked: Blocked): string {
  const [key, who] =
    'handle' in blocked
      ? ['', blocked.handle]
      : [blocked.token ?? '', `${blocked.fingerprint} ${blocked.id}`];
  return mac(key, `${hostFingerprint} ${blockerId} ${who}`).slice(0, HASH_LENGTH);
}

export function paddedHashes(own: OwnKey, list: BlockList, blocked: Blocked[]): string[] {
  const hashes = new Set(blocked.map((each) => blockHash(list, each)));
  for (let id = 0; hashes.size % PADDED_TO > 0; id++)
    hashes.add(blockHash(list, { fingerprint: '', id, token: own.derive('padding') }));
  return [...hashes].sort();
}
