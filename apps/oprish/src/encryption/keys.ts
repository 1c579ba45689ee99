import { circleOf, type Identity } from '@eludris/chat';
import type { Database, Queries, Work } from '@eludris/db';
import type { PublicIdentity } from '@eludris/encryption';
import type { Id, OwnKeys } from '@eludris/todel';
import { checking } from './formats';
import { macOf } from './receipts';

export interface StoredKey extends Pick<OwnKeys, 'generations' | 'recovery'> {
  hashes: string[];
  /** When the key or its recovery copy last changed. */
  time: number;
}

export async function storedKeyOf(db: Queries, userId: Id): Promise<StoredKey> {
  const row = await db
    .selectFrom('user_keys')
    .selectAll()
    .where('user_id', '=', userId)
    .executeTakeFirst();
  return {
    generations: JSON.parse(row?.generations ?? '[]') as string[],
    recovery: row?.recovery ?? null,
    hashes: JSON.parse(row?.hashes ?? '[]') as string[],
    time: row?.updated_at ?? 0,
  };
}

export async function keysOf(
  db: Queries,
  userId: Id,
): Promise<Pick<OwnKeys, 'generations' | 'recovery'>> {
  const { generations, recovery } = await storedKeyOf(db, userId);
  return { generations, recovery };
}

export async function hashesOf(db: Queries, userId: Id): Promise<string[]> {
  const row = await db
    .selectFrom('user_keys')
    .select('hashes')
    .where('user_id', '=', userId)
    .executeTakeFirst();
  return JSON.parse(row?.hashes ?? '[]') as string[];
}

/** A new generation leaves every other session untrusted, as none has shown that it holds that. */
export async function sessionsWithTrust(db: Queries, userId: Id): Promise<OwnKeys['sessions']> {
  const newest = (await hashesOf(db, userId)).at(-1);
  const rows = await db
    .selectFrom('sessions')
    .select(['id', 'platform', 'client', 'trusted_key', 'pairing_key'])
    .where('user_id', '=', userId)
    .orderBy('id')
    .execute();
  return rows.map(({ trusted_key, ...session }) => ({
    ...session,
    trusted: trusted_key === newest,
  }));
}

/** An answer is of use to no other session, so one challenge serves a session for its life. */
export const challengeFor = (database: Database, { sessionId }: Identity): string =>
  macOf(database, `challenge ${sessionId}`);

export const storageSecretFor = (database: Database, userId: Id): string =>
  macOf(database, `storage ${userId}`);

export const provenIdentity = (
  generations: string[],
  challenge: string,
  proof: string,
): Promise<PublicIdentity> =>
  checking('generations', async ({ readIdentity, requireSessionProof }) => {
    const identity = await readIdentity(generations);
    await checking('proof', () => requireSessionProof(identity, challenge, proof));
    return identity;
  });

export async function trust(
  { db }: Work,
  { sessionId }: Identity,
  { hashes }: PublicIdentity,
): Promise<void> {
  await db
    .updateTable('sessions')
    .set({ trusted_key: hashes.at(-1), pairing_key: null, pairing_seed: null })
    .where('id', '=', sessionId)
    .execute();
}

/** A sphere that is not encrypted has no use for it, and may be large. A closed DM has, for its lock. */
export async function announceKeys({ db, emit }: Work, user_id: Id): Promise<void> {
  const unconcerned = await db
    .selectFrom('members')
    .innerJoin('spheres', 'spheres.id', 'members.sphere_id')
    .select('id')
    .where('user_id', '=', user_id)
    .where('encrypted', '=', 0)
    .execute();
  const closed = await db
    .selectFrom('participants')
    .innerJoin('chains', 'chains.place_id', 'participants.channel_id')
    .select('place_id as id')
    .where('user_id', '=', user_id)
    .where('closed', '=', 1)
    .execute();
  const to = new Set([...(await circleOf(db, user_id)), ...closed.map(({ id }) => id)]);
  for (const { id } of unconcerned) to.delete(id);
  emit({ to: [...to] }, { op: 'KEYS_UPDATE', d: { user_id } });
}
