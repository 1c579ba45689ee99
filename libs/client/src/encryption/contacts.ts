/** The keys of users, each pinned when it is first seen. */
import { extendsKeys } from '@eludris/encryption';
import type { Id } from '@eludris/todel';
import type { Storage } from './storage';

interface Pin {
  hashes: string[];
  /** The generations of keys that they once had. What those signed is still theirs. */
  former: string[];
  verified?: boolean;
}

interface Claim {
  user_id: Id;
  hashes: string[];
}

export type Standing = 'current' | 'behind' | 'former' | 'unknown';

export class Contacts {
  private readonly pins = new Map<Id, Pin>();
  /** Keys that someone has given for a user, and that their pin does not cover. */
  private readonly disputed = new Map<Id, Set<string>>();

  constructor(private readonly storage: Storage) {}

  /** Takes in the keys that one source names. Of several for a user, the last is their present one. */
  async observe(claims: Claim[]): Promise<void> {
    const unread = [...new Set(claims.map(({ user_id }) => user_id))].filter(
      (id) => !this.pins.has(id),
    );
    const stored = await Promise.all(unread.map((id) => this.storage.get<Pin>(`user ${id}`)));
    for (const [at, id] of unread.entries())
      if (stored[at] && !this.pins.has(id)) this.pins.set(id, stored[at]);

    const [fresh, changed] = [new Set<Id>(), new Set<Id>()];
    for (const { user_id, hashes } of claims) {
      const pin = this.pins.get(user_id);
      if (!pin || fresh.has(user_id)) {
        fresh.add(user_id);
        this.pins.set(user_id, { hashes, former: pin ? [...pin.former, ...pin.hashes] : [] });
      } else if (hashes.length > pin.hashes.length && extendsKeys(hashes, pin.hashes)) {
        changed.add(user_id);
        this.pins.set(user_id, { hashes, former: pin.former });
      } else if (this.standingOf({ user_id, hashes }) === 'unknown') {
        this.disputed.set(user_id, new Set([...(this.disputed.get(user_id) ?? []), ...hashes]));
      }
    }
    await Promise.all(
      [...fresh, ...changed].map((id) => this.storage.set(`user ${id}`, this.pins.get(id))),
    );
  }

  /** Of a key that has been observed. */
  standingOf({ user_id, hashes }: Claim): Standing {
    const pin = this.pins.get(user_id);
    if (pin && extendsKeys(pin.hashes, hashes))
      return hashes.length < pin.hashes.length ? 'behind' : 'current';
    return pin?.former.includes(hashes.at(-1) ?? '') ? 'former' : 'unknown';
  }

  isVerified(claim: Claim): boolean {
    return !!this.pins.get(claim.user_id)?.verified && this.standingOf(claim) === 'current';
  }

  isDisputed(userId: Id): boolean {
    return this.disputed.has(userId);
  }

  /** Makes this the user's key. All others that were seen for them count as former ones. */
  async pin({ user_id, hashes }: Claim, verified = false): Promise<void> {
    const old = this.pins.get(user_id) ?? (await this.storage.get<Pin>(`user ${user_id}`));
    const all = [
      ...(old?.former ?? []),
      ...(old?.hashes ?? []),
      ...(this.disputed.get(user_id) ?? []),
    ];
    const pin = {
      hashes,
      former: [...new Set(all)].filter((hash) => !hashes.includes(hash)),
      verified,
    };
    this.pins.set(user_id, pin);
    this.disputed.delete(user_id);
    await this.storage.set(`user ${user_id}`, pin);
  }
}
