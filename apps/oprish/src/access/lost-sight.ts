/** Read markers and mentions must not outlive the sight of their channel. */
import {
  admits,
  findSphereWithRoles,
  loadHeldRoles,
  presentSphereChannel,
  sightOf,
  type SphereWithRoles,
} from '@eludris/chat';
import type { Queries } from '@eludris/db';
import type { Id, SphereChannel } from '@eludris/todel';

const PAGE_MEMBERS = 500;

/** A sweep within both of these is done with its change, and a larger one in the background. */
const MAX_IMMEDIATE_MEMBERS = 100;
const MAX_IMMEDIATE_CHANNELS = 20;

export async function forgetReading(db: Queries, users: Id[], channelIds: Id[]): Promise<void> {
  if (users.length === 0 || channelIds.length === 0) return;
  for (const table of ['read_markers', 'mentions'] as const) {
    await db
      .deleteFrom(table)
      .where('channel_id', 'in', channelIds)
      .where('user_id', 'in', users)
      .execute();
  }
}

/** Sweeps for one page of members. Gives the last of them, if more may follow. */
async function sweepPage(
  db: Queries,
  sphere: SphereWithRoles,
  channels: SphereChannel[],
  after: Id,
): Promise<Id | undefined> {
  const members = await loadHeldRoles(db, sphere.id, { after, limit: PAGE_MEMBERS });
  for (const channel of channels) {
    const sight = sightOf(sphere, channel);
    const blind = members.filter(({ user, roles }) => !admits(sight, new Set([user.id, ...roles])));
    await forgetReading(
      db,
      blind.map(({ user }) => user.id),
      [channel.id],
    );
  }
  return members[PAGE_MEMBERS - 1]?.user.id;
}

/** For channels that some may have lost. Until it is done, what is left is shown to nobody. */
export async function sweepReading(
  db: Queries,
  sphere: SphereWithRoles,
  channels: SphereChannel[],
): Promise<void> {
  if (channels.length === 0) return;
  if (sphere.member_count <= MAX_IMMEDIATE_MEMBERS && channels.length <= MAX_IMMEDIATE_CHANNELS)
    return void (await sweepPage(db, sphere, channels, -1));
  await db
    .replaceInto('unswept_channels')
    .values(channels.map(({ id }) => ({ id, after_user_id: -1 })))
    .execute();
}

/** Takes one step of a sweep that was left for the background. */
export async function continueSweep(db: Queries): Promise<void> {
  const job = await db.selectFrom('unswept_channels').selectAll().limit(1).executeTakeFirst();
  if (!job) return;
  const { id } = job;
  const row = await db.selectFrom('channels').selectAll().where('id', '=', id).executeTakeFirst();
  const sphere = row && (await findSphereWithRoles(db, row.sphere_id));
  const after_user_id =
    sphere && (await sweepPage(db, sphere, [presentSphereChannel(row)], job.after_user_id));
  if (after_user_id === undefined)
    await db.deleteFrom('unswept_channels').where('id', '=', id).execute();
  else
    await db.updateTable('unswept_channels').set({ after_user_id }).where('id', '=', id).execute();
}
