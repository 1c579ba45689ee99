/** All that a host is told of one of our users. */
import { groupBy, IS_ONLINE, type Account } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { PEER_LIMITS, type VisitorProfile, type VisitorState } from '@eludris/federation';
import { truncate, type Id } from '@eludris/todel';
import { keysOf, sessionsWithTrust } from '../../encryption/keys';
import type { VisitRow } from './visits';

const MAX_BIO_LENGTH = 4096;

async function blocksOf(
  db: Queries,
  ownHost: string,
  userIds: Id[],
): Promise<(userId: Id) => string[]> {
  const ofAccounts = await db
    .selectFrom('relationships')
    .innerJoin('users', 'users.id', 'relationships.other_id')
    .select(['user_id', 'username', 'handle'])
    .where('user_id', 'in', userIds)
    .where('status', '=', 'BLOCKED')
    .where('deleted_at', 'is', null)
    .execute();
  const ofHandles = await db
    .selectFrom('blocked_handles')
    .select(['user_id', 'handle'])
    .where('user_id', 'in', userIds)
    .execute();
  const rowsOf = groupBy(
    [
      ...ofHandles,
      ...ofAccounts.map(({ user_id, username, handle }) => ({
        user_id,
        handle: handle ?? `${username}@${ownHost}`,
      })),
    ],
    (row) => row.user_id,
  );
  return (userId) =>
    [...new Set(rowsOf(userId).map(({ handle }) => handle))]
      .slice(0, PEER_LIMITS.blockedHandles)
      .sort();
}

async function profileOf(db: Queries, user: Account, blocked: string[]): Promise<VisitorProfile> {
  const { generations } = await keysOf(db, user.id);
  const sessions = generations.length > 0 ? await sessionsWithTrust(db, user.id) : [];
  return {
    username: user.username,
    display_name: user.display_name ?? undefined,
    bio: user.bio ? truncate(user.bio, MAX_BIO_LENGTH) : undefined,
    status_type: user.status_type,
    status_text: (user.status_type !== 'OFFLINE' && user.status_text) || undefined,
    avatar: user.avatar ?? undefined,
    banner: user.banner ?? undefined,
    dm_policy: user.dm_policy,
    blocked,
    generations,
    has_untrusted_sessions: sessions.some(({ trusted }) => !trusted),
  };
}

/** In the order of `visits`. Read the cursor that dates them first. */
export async function statesOf(
  db: Queries,
  ownHost: string,
  visits: Pick<VisitRow, 'user_id' | 'state'>[],
): Promise<VisitorState[]> {
  const ids = [-1, ...visits.map(({ user_id }) => user_id)];
  const users = await db
    .selectFrom('users')
    .selectAll()
    .select(IS_ONLINE)
    .where('id', 'in', ids)
    .where('deleted_at', 'is', null)
    .execute();
  const blockedBy = await blocksOf(db, ownHost, ids);
  const states: VisitorState[] = [];
  for (const { user_id: id, state } of visits) {
    const user = users.find((each) => each.id === id);
    if (state !== 'ASKED' && state !== 'VISITING') states.push({ id, state });
    // One who has been erased this very moment is told of as that next.
    else if (!user || user.disabled) states.push({ id, state: 'DISABLED' });
    else {
      const online = !!user.online && user.status_type !== 'OFFLINE';
      states.push({
        id,
        state: 'VISITING',
        online,
        profile: await profileOf(db, user, blockedBy(id)),
      });
    }
  }
  return states;
}
