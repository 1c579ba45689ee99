import { groupBy, loadAudience } from '@eludris/chat';
import { countRows, type Queries, type RowOf, type Work } from '@eludris/db';
import { deleteUnheld, filesLeaving } from '@eludris/files';
import type { Id } from '@eludris/todel';
import { unindex } from './indexing';
import { dropMentions } from './mentions';
import { dropPostsAmong } from './post-removal';
import { dropReactions } from './reaction-removal';

/**
 * Runs a change that takes attachments off messages, and then deletes the files that no message
 * holds any more: the locked and the transient ones, and with `ownToo` the authors' own.
 */
export async function releasingFiles(
  db: Queries,
  messageIds: Id[],
  change: () => Promise<unknown>,
  options?: { ownToo: boolean },
): Promise<void> {
  const leaving = await filesLeaving(db, messageIds, options);
  await change();
  await deleteUnheld(db, leaving);
}

/** The caller announces it, if anyone can still see the channel. Posts and comments announce themselves. */
export async function dropMessages(
  work: Work,
  ids: Id[],
  options?: { ownToo: boolean },
): Promise<void> {
  if (ids.length === 0) return;
  await dropMentions(work, ids);
  await dropReactions(work, ids);
  await dropPostsAmong(work, ids);
  await unindex(work.db, ids);
  await releasingFiles(
    work.db,
    ids,
    () => work.db.deleteFrom('messages').where('id', 'in', ids).execute(),
    options,
  );
}

/** Deletes messages from any channels, and tells those who see each. */
export async function removeMessages(
  work: Work,
  messages: Pick<RowOf<'messages'>, 'id' | 'channel_id'>[],
  options?: { ownToo: boolean },
): Promise<void> {
  await dropMessages(
    work,
    messages.map(({ id }) => id),
    options,
  );
  const messagesIn = groupBy(messages, (message) => message.channel_id);
  for (const channel_id of new Set(messages.map((message) => message.channel_id))) {
    if ((await countRows(work.db, 'channels', { id: channel_id, type: 'FORUM' })) > 0) continue;
    const audience = await loadAudience(work.db, channel_id);
    for (const { id } of messagesIn(channel_id))
      work.emit(audience, { op: 'MESSAGE_DELETE', d: { channel_id, message_id: id } });
  }
}
