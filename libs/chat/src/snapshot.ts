import type { Queries } from '@eludris/db';
import {
  channelsOf,
  holdersOf,
  type Id,
  type Relationship,
  type Snapshot,
  type UserSettings,
} from '@eludris/todel';
import { loadVoiceStates } from './calls';
import { conversationsOf, loadConversations } from './channels';
import { loadSpheres, spheresOf } from './spheres';
import { levelsOf, loadUnreads, placesIn } from './unreads';
import { findAccount, IS_ONLINE, privateUser, PROFILE_COLUMNS, publicUser } from './users';
import { loadBlockedHandles, loadVisits } from './visits';

export async function loadRelationships(db: Queries, userId: Id): Promise<Relationship[]> {
  const rows = await db
    .selectFrom('relationships')
    .innerJoin('users', 'users.id', 'relationships.other_id')
    .select(['status', ...PROFILE_COLUMNS, IS_ONLINE])
    .where('user_id', '=', userId)
    .where('deleted_at', 'is', null)
    .orderBy('other_id')
    .execute();
  return rows.map((row) => ({ user: publicUser(row), status: row.status }));
}

export const settingsIn = (json: string | null): UserSettings =>
  JSON.parse(json ?? '{}') as UserSettings;

/** What a user sees on connecting, in a fixed number of queries. Call it on one moment's data. */
export async function loadSnapshot(
  db: Queries,
  userId: Id,
  { lazyMembers, federates }: { lazyMembers: boolean; federates: boolean },
): Promise<Snapshot> {
  const account = await findAccount(db, 'id', userId);
  if (!account) throw new Error(`User ${userId} has a session and no account`);
  const spheres = await loadSpheres(db, await spheresOf(db, userId), { userId, lazyMembers });
  const conversations = await loadConversations(db, await conversationsOf(db, userId));
  const levels = await levelsOf(db, userId);
  const inCalls = await loadVoiceStates(db, [...spheres.flatMap(channelsOf), ...conversations]);
  const visits = federates ? await loadVisits(db, userId) : [];
  const blocked = federates ? await loadBlockedHandles(db, userId) : [];
  const snapshot = {
    user: privateUser(account),
    spheres,
    conversations,
    relationships: await loadRelationships(db, userId),
    unreads: await loadUnreads(db, userId, [
      ...spheres.flatMap((sphere) => placesIn(sphere, userId)),
      ...conversations.map(({ id }) => id),
    ]),
    settings: settingsIn(account.settings),
    ...(levels.length > 0 && { notification_levels: levels }),
    ...(inCalls.length > 0 && { voice_states: inCalls }),
    ...(visits.length > 0 && { visits }),
    ...(blocked.length > 0 && { blocked_handles: blocked }),
  };

  // They are online from this moment, even if that has yet to be recorded.
  for (const self of holdersOf(snapshot, userId))
    self.status = publicUser({ ...account, online: true }).status;
  return snapshot;
}

/**
 * The spheres, roles, conversations and hosts whose events a user hears. Deleted spheres and roles are
 * among them for as long as the log holds their events, which a resuming client may still need.
 */
export async function loadTopics(db: Queries, userId: Id): Promise<Id[]> {
  const own = db.selectFrom('members').where('members.user_id', '=', userId);
  const rows = await own
    .select('sphere_id as id')
    .unionAll(
      own
        .innerJoin('member_roles as held', (join) =>
          join.onRef('held.sphere_id', '=', 'members.sphere_id').on('held.user_id', '=', userId),
        )
        .select('role_id as id'),
    )
    .unionAll(
      db
        .selectFrom('participants')
        .select('channel_id as id')
        .where('user_id', '=', userId)
        .where('closed', '=', 0),
    )
    .unionAll(
      db
        .selectFrom('visits')
        .select('peer_id as id')
        .where('user_id', '=', userId)
        .where('state', '=', 'VISITING'),
    )
    .execute();
  return rows.map(({ id }) => id);
}
