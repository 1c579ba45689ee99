import { ReadMarker } from '@eludris/todel';
import { inChannel, write } from '../access';
import { announceMarker } from './reading';

const typing = (method: 'POST' | 'DELETE', op: 'TYPING_START' | 'TYPING_STOP', summary: string) =>
  write({
    method,
    path: '/channels/:channelId/typing',
    summary,
    bucket: 'typing',
    per: 'channel',
    guard: inChannel('SendMessage'),
    response: { status: 204 },
    handler: ({ emit }, { userId: user_id, params: { channelId: channel_id } }) =>
      Promise.resolve(
        emit({ to: [channel_id], except: user_id }, { op, d: { channel_id, user_id } }),
      ),
  });

export const startTyping = typing(
  'POST',
  'TYPING_START',
  'Say that you are typing. Clients show it for 8 s, or until your message.',
);
export const stopTyping = typing('DELETE', 'TYPING_STOP', 'Say that you have stopped typing.');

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
