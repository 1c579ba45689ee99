import type { Queries } from '@eludris/db';
import type { Id, Snapshot } from '@eludris/todel';
import { loadSpheres, spheresOf, topicsOfSphere } from './spheres';
import { findAccount, privateUser, publicUser } from './users';

/** What a user sees on connecting, in a fixed number of queries. Call it on one moment's data. */
export async function loadSnapshot(db: Queries, userId: Id): Promise<Snapshot> {
  const account = await findAccount(db, 'id', userId);
  if (!account) throw new Error(`User ${userId} has a session and no account`);
  const spheres = await loadSpheres(db, await spheresOf(db, userId));

  // They are online from this moment, though the event that says so comes next.
  const self = publicUser({ ...account, online: true });
  for (const member of spheres.flatMap(({ members }) => members)) {
    if (member.user.id === userId) member.user = self;
  }
  return { user: privateUser(account), spheres };
}

export const topicsOfSnapshot = ({ spheres }: Snapshot): Id[] => spheres.flatMap(topicsOfSphere);

/** The same as `topicsOfSnapshot`, without loading what a resuming client has already. */
export async function loadTopics(db: Queries, userId: Id): Promise<Id[]> {
  const rows = await db
    .selectFrom('members')
    .leftJoin('channels', 'channels.sphere_id', 'members.sphere_id')
    .select(['members.sphere_id', 'channels.id'])
    .where('user_id', '=', userId)
    .execute();
  return rows.flatMap(({ sphere_id, id }) => [sphere_id, id ?? sphere_id]);
}
