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

type HeldRoles = Awaited<ReturnType<typeof loadHeldRoles>>;

export const membersIn = (db: Queries, sphereId: Id): Promise<HeldRoles> =>
  loadHeldRoles(db, sphereId, { after: -1, limit: LIMITS.encryptedMembers.max });

/** Gives a function that tells who sees a channel. One can be narrower than its sphere, but not wider. */
export function viewerFinder(
  sphere: SphereWithRoles,
  members: HeldRoles,
): (channel: RowOf<'channels'>) => Id[] {
  const whole = sightOf(sphere, {});
  const inside = members
    .map(({ user: { id }, roles }) => ({ id, ids: new Set([id, ...roles]) }))
    .filter(({ ids }) => admits(whole, ids));
  return (channel) => {
    const sight = sightOf(sphere, presentSphereChannel(channel));
    return inside.filter(({ ids }) => admits(sight, ids)).map(({ id }) => id);
  };
}

export async function participantsOf(db: Queries, channelId: Id): Promise<Id[]> {
  const rows = await db
    .selectFrom('participants')
    .select('user_id')
    .where('channel_id', '=', channelId)
    .execute();
  return rows.map(({ user_id }) => user_id);
}

export const userIdsIn = (roster: Roster | undefined): Id[] =>
  Object.values(roster?.members ?? {}).map(({ user_id }) => user_id);

/** A channel is also no wider than its sphere's roster. */
async function viewersOf(db: Queries, { kind, channel, sphere }: Scope): Promise<Id[]> {
  if (!sphere) return participantsOf(db, channel.id);
  const outer = kind === 'channel' ? await loadRoster(db, sphere.id) : undefined;
  const admitted = outer && new Set(userIdsIn(outer));
  const viewers = viewerFinder(sphere, await membersIn(db, sphere.id))(channel);
  return viewers.filter((id) => admitted?.has(id) ?? true);
}

/** The hashes of each user's generations. */
export async function keyHashesOf(db: Queries, userIds: Id[]): Promise<Map<Id, string[]>> {
  const rows = await db
    .selectFrom('user_keys')
    .select(['user_id', 'hashes'])
    .where('user_id', 'in', [-1, ...userIds])
    .execute();
  return new Map(rows.map((row) => [row.user_id, JSON.parse(row.hashes) as string[]]));
}

/** Either may have more generations: after a restore we may know fewer than a roster does. */
export const isSameKey = (own: string[], hashes: string[]): boolean =>
  own.every((hash, at) => hash === (hashes[at] ?? hash));

/** What the instance knows of the people in a place. */
export interface Attendance {
  viewers: Id[];
  keys: Map<Id, string[]>;
  /** Members of the roster who have been away since they were let in. */
  left: Set<Id>;
}

export async function loadAttendance(
  db: Queries,
  scope: Scope,
  stored: Roster | undefined,
  viewers?: Id[],
): Promise<Attendance> {
  viewers ??= await viewersOf(db, scope);
  const row = await db
    .selectFrom('chains')
    .select('staying')
    .where('place_id', '=', scope.channel.id)
    .executeTakeFirst();
  const staying = row?.staying ? new Set(JSON.parse(row.staying) as Id[]) : undefined;
  const left = new Set(userIdsIn(stored).filter((id) => staying && !staying.has(id)));
  return { viewers, keys: await keyHashesOf(db, viewers), left };
}

export interface Survey {
  /** By fingerprint: those who do not see the place, have been away, or have another key now. */
  departed: string[];
  /** By ID: those who have a newer generation, and those who are not in the roster. */
  renewed: Id[];
  waiting: Id[];
  /** By ID: the departed who are back. */
  returned: Id[];
}

export function surveyOf({ viewers, keys, left }: Attendance, roster: Roster | undefined): Survey {
  const members = Object.values(roster?.members ?? {});
  const [waiting, departed, renewed] = [new Set(viewers), [] as string[], [] as Id[]];
  for (const { user_id, fingerprint, hashes } of members) {
    const own = keys.get(user_id) ?? [];
    if (left.has(user_id) || !isSameKey(own, hashes) || !waiting.delete(user_id))
      departed.push(fingerprint);
    else if (own.length > hashes.length) renewed.push(user_id);
  }
  // Kept apart, as clients let in someone who has both departed and waits: that is a member's new key.
  const returned =
    departed.length < members.length ? [...left].filter((id) => waiting.delete(id)) : [];
  return { departed, renewed, waiting: [...waiting], returned };
}

export const surveyChain = async (
  db: Queries,
  scope: Scope,
  stored: Roster | undefined,
): Promise<Survey> => surveyOf(await loadAttendance(db, scope, stored), stored);

/** Whether someone in the sphere would still be in the roster, if only they could see its place. */
export async function hasHiddenMember(
  db: Queries,
  scope: Scope,
  stored: Roster | undefined,
): Promise<boolean> {
  if (!stored || !scope.sphere) return false;
  const viewers = (await membersIn(db, scope.sphere.id)).map(({ user }) => user.id);
  const { departed } = surveyOf(await loadAttendance(db, scope, stored, viewers), stored);
  return departed.length < Object.keys(stored.members).length;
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
    memberIds: userIdsIn(roster),
  };
}
