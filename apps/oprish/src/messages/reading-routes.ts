import { ReadMarker } from '@eludris/todel';
import { inChannel, write } from '../access';
import { announceMarker } from './reading';

export const markRead = write({
  method: 'PUT',
  path: '/channels/:channelId/ack/:messageId',
  summary: 'Mark a channel as read up to a message. The marker never moves back.',
  bucket: 'mark_read',
  guard: inChannel('ViewChannel'),
  response: { status: 200, schema: ReadMarker },
  async handler(work, { userId: user_id, access: { channel }, params }) {
    const { db } = work;
    const key = { user_id, channel_id: channel.id };
    const before = await db
      .selectFrom('read_markers')
      .select('message_id')
      .where((eb) => eb.and(key))
      .executeTakeFirst();
    const message_id = Math.max(
      before?.message_id ?? 0,
      Math.min(params.messageId, channel.last_message_id),
    );
    await db
      .replaceInto('read_markers')
      .values({ ...key, message_id })
      .execute();
    await db
      .deleteFrom('mentions')
      .where((eb) => eb.and(key))
      .where('message_id', '<=', message_id)
      .execute();
    return announceMarker(work, user_id, channel.id);
  },
});
