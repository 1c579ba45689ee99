import type { Queries } from '@eludris/db';
import {
  channelsOf,
  readsPosts,
  type ChosenLevel,
  type Id,
  type ReadMarker,
  type Sphere,
  type Unread,
} from '@eludris/todel';
import { sql, type RawBuilder } from 'kysely';

/** A user's progress in a channel, as the database gives it. */
export interface Progress {
  last_message_id: Id;
  last_read_id: Id;
  personal_count: number;
  broad_ids: string | null;
}

/**
 * The columns of `Progress`, for a query on `channels`. Mentions up to `after` do not count.
 * One of everyone or of a role is stored once, so whom it calls is worked out here.
 */
export function progressColumns(
  user: Id | RawBuilder<Id>,
  after: Id | RawBuilder<Id> = 0,
): RawBuilder<unknown> {
  const own = sql`user_id = ${user} and channel_id = channels.id`;
  const lastRead = sql`coalesce((select message_id from read_markers where ${own}), 0)`;
  const inSphere = sql`sphere_id = broad.sphere_id and user_id = ${user}`;
  return sql`last_message_id, ${lastRead} as last_read_id,
    (select count(*) from mentions where ${own} and message_id > ${after}) as personal_count,
    (select group_concat(distinct broad.message_id) from broad_mentions broad
      where broad.channel_id = channels.id and broad.author_id <> ${user}
      and broad.message_id > ${after} and broad.message_id > ${lastRead}
      and broad.message_id > (select join_id from members where ${inSphere})
      and (broad.target_id = broad.sphere_id
        or exists (select 1 from member_roles where ${inSphere} and role_id = broad.target_id))
      and not exists (select 1 from relationships
        where user_id = ${user} and other_id = broad.author_id and status = 'BLOCKED')
    ) as broad_ids`;
}

export function presentMarker(
  channel_id: Id,
  { last_read_id, personal_count, broad_ids }: Progress,
): ReadMarker {
  const ids = (broad_ids?.split(',') ?? []).map(Number).sort((a, b) => a - b);
  return {
    channel_id,
    last_read_id,
    mention_count: personal_count + ids.length,
    ...(ids.length > 0 && { broad_mention_ids: ids }),
  };
}

/** The channels that a member has read markers in: those that they see, and the one for posts. */
export function placesIn(sphere: Sphere, userId: Id): Id[] {
  const member = sphere.members.find(({ user }) => user.id === userId);
  const forum = member && readsPosts(sphere, member) ? [sphere.id] : [];
  return [...channelsOf(sphere).map(({ id }) => id), ...forum];
}

/** For each of these channels that has had a message. */
export async function loadUnreads(db: Queries, userId: Id, channelIds: Id[]): Promise<Unread[]> {
  if (channelIds.length === 0) return [];
  // The IDs are spelt out, as there can be more of them than SQLite takes parameters.
  const { rows } = await sql<Progress & { id: Id }>`select id, ${progressColumns(userId)}
    from channels where id in (${sql.raw(channelIds.map(Number).join())})
    and last_message_id > 0`.execute(db);
  return rows.map((row) => ({
    ...presentMarker(row.id, row),
    last_message_id: row.last_message_id,
  }));
}

export const levelsOf = (db: Queries, userId: Id): Promise<ChosenLevel[]> =>
  db
    .selectFrom('notification_levels')
    .select(['target_id', 'level'])
    .where('user_id', '=', userId)
    .orderBy('target_id')
    .execute();
