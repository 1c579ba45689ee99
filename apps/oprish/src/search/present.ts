import { loadChannel } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import type { Message } from '@eludris/todel';
import type { Outline } from '../messages/page-stream';
import { outlineMessages } from '../messages/present';

type ChannelRow = RowOf<'channels'>;

/** Presents messages of several channels with as few queries as those of one. */
export async function presentReadable(
  db: Queries,
  readable: ChannelRow[],
  found: RowOf<'messages'>[],
): Promise<Outline<Message>> {
  const channels = new Map(readable.map((row) => [row.id, row]));
  const rows = found.filter(({ channel_id }) => channels.has(channel_id));
  const first = rows[0] && channels.get(rows[0].channel_id);
  if (!first) return { items: [] };
  const outline = await outlineMessages(db, first, rows);
  for (const [at, message] of outline.items.entries()) {
    const own: ChannelRow = channels.get(rows[at]?.channel_id ?? first.id) ?? first;
    if (own === first) continue;
    message.channel = await loadChannel(db, own);
    if (message.reference) message.reference.channel = message.channel;
  }
  return outline;
}
