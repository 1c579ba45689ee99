import { countRows, type RowOf, type Work } from '@eludris/db';
import type { Id, ReadMarker } from '@eludris/todel';
import { channelAccess } from '../access';

/** Further mentions in one message still show, but are not counted. */
const MAX_MENTIONS = 20;

/** Tells all of a user's devices where they stand in a channel. */
export async function announceMarker(
  { db, emit }: Work,
  user_id: Id,
  channel_id: Id,
): Promise<ReadMarker> {
  const row = await db
    .selectFrom('read_markers')
    .select('message_id')
    .where((eb) => eb.and({ user_id, channel_id }))
    .executeTakeFirst();
  const marker = {
    channel_id,
    last_read_id: row?.message_id ?? 0,
    mention_count: await countRows(db, 'mentions', { user_id, channel_id }),
  };
  emit({ to: [user_id] }, { op: 'READ_MARKER_UPDATE', d: marker });
  return marker;
}

/** Counts a new message's mentions for those who can see it. */
export async function countMentions(
  work: Work,
  { id, channel_id, author_id, content }: RowOf<'messages'>,
): Promise<void> {
  const named = new Set(content?.match(/(?<=(?<!\\)<@)\d{1,15}(?=>)/g)?.map(Number));
  for (const user_id of [...named].slice(0, MAX_MENTIONS)) {
    if (user_id === author_id || !(await channelAccess(work.db, channel_id, user_id))?.isMember)
      continue;
    await work.db.insertInto('mentions').values({ user_id, channel_id, message_id: id }).execute();
    await announceMarker(work, user_id, channel_id);
  }
}

export async function dropMentions(work: Work, messageIds: Id[]): Promise<void> {
  const { db } = work;
  const affected = await db
    .selectFrom('mentions')
    .select(['user_id', 'channel_id'])
    .distinct()
    .where('message_id', 'in', messageIds)
    .execute();
  if (affected.length > 0)
    await db.deleteFrom('mentions').where('message_id', 'in', messageIds).execute();
  for (const { user_id, channel_id } of affected) await announceMarker(work, user_id, channel_id);
}
