/** Holds a chain's signed roster against who sees its place. Both have at most 1,000 members. */
import {
  admits,
  forumOf,
  loadHeldRoles,
  presentSphereChannel,
  sightOf,
  type SphereWithRoles,
} from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import type { ChainKind, Roster } from '@eludris/encryption';
import { isRestricted, type Id } from '@eludris/todel';
import { LIMITS } from '../limits';

/** What one chain covers. A sphere stands as the channel of its posts, which has its ID. */
export interface Scope {
  kind: ChainKind;
  channel: RowOf<'channels'>;
  sphere?: SphereWithRoles;
}

export function scopeOf(channel: RowOf<'channels'>, sphere: SphereWithRoles | undefined): Scope {
  if (!sphere) return { kind: channel.type === 'DIRECT' ? 'direct' : 'group', channel };
  return channel.encrypted || isRestricted(presentSphereChannel(channel))
    ? { kind: 'channel', channel, sphere }
    : { kind: 'sphere', channel: forumOf(sphere.id), sphere };
}

export async function loadRoster(db: Queries, placeId: Id): Promise<Roster | undefined> {
  const row = await db
    .selectFrom('chains')
    .select('roster')
    .where('place_id', '=', placeId)
    .executeTakeFirst();
  return row && (JSON.parse(row.roster) as Roster);
}

/** A channel can be narrower than its sphere and its sphere's roster, but not wider. */
async function viewersOf(db: Queries, { kind, channel, sphere }: Scope): Promise<Id[]> {
  if (!sphere) {
    const rows = await db
      .selectFrom('participants')
      .select('user_id')
      .where('channel_id', '=', channel.id)
      .execute();
    return rows.map(({ user_id }) => user_id);
  }
  const sights = [sightOf(sphere, {}), sightOf(sphere, presentSphereChannel(channel))];
  const members = await loadHeldRoles(db, sphere.id, {
    after: -1,
    limit: LIMITS.encryptedMembers.max,
  });
  const outer = kind === 'channel' ? await loadRoster(db, sphere.id) : undefined;
  const admitted = outer && new Set(Object.values(outer.members).map(({ user_id }) => user_id));
  return members
    .filter(({ user }) => admitted?.has(user.id) ?? true)
    .filter(({ user, roles }) =>
      sights.every((sight) => admits(sight, new Set([user.id, ...roles]))),
    )
    .map(({ user }) => user.id);
}

export interface Survey {
  /** By fingerprint: those who no longer see the place, or have another key now. */
  departed: string[];
  /** By ID: those who have a newer generation, and those who are not in the roster. */
  renewed: Id[];
  waiting: Id[];
}

export async function surveyChain(
  db: Queries,
  scope: Scope,
  roster: Roster | undefined,
): Promise<Survey> {
  const viewers = await viewersOf(db, scope);
  const rows = await db
    .selectFrom('user_keys')
    .select(['user_id', 'hashes'])
    .where('user_id', 'in', [-1, ...viewers])
    .execute();
  const keys = new Map(rows.map((row) => [row.user_id, JSON.parse(row.hashes) as string[]]));
  const [waiting, departed, renewed] = [new Set(viewers), [] as string[], [] as Id[]];
  for (const { user_id, fingerprint, hashes } of Object.values(roster?.members ?? {})) {
    // After a restore we may know fewer generations than the roster does, or none.
    const own = keys.get(user_id) ?? [];
    const isSame = own.every((hash, at) => hash === (hashes[at] ?? hash));
    if (!isSame || !waiting.delete(user_id)) departed.push(fingerprint);
    else if (own.length > hashes.length) renewed.push(user_id);
  }
  return { departed, renewed, waiting: [...waiting] };
}

/** All that a send into an encrypted place is checked against. */
export interface Lock {
  /** Missing while a restricted channel has no chain. */
  current?: Pick<Roster, 'head' | 'pubkey'>;
  needsRotation: boolean;
  memberIds: Id[];
}

export async function loadLock(db: Queries, scope: Scope): Promise<Lock> {
  const roster = await loadRoster(db, scope.channel.id);
  if (!roster) return { needsRotation: false, memberIds: [] };
  const { departed, renewed } = await surveyChain(db, scope, roster);
  return {
    current: { head: roster.head, pubkey: roster.pubkey },
    needsRotation: roster.stale || departed.length + renewed.length > 0,
    memberIds: Object.values(roster.members).map(({ user_id }) => user_id),
  };
}
