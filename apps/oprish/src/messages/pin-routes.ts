import { countRows } from '@eludris/db';
import { Message } from '@eludris/todel';
import Type from 'typebox';
import { audienceIn, inChannel, mayPin, read, write } from '../access';
import { requireRoom } from '../limits';
import { presentInBatches } from './large-page';
import { streamPage } from './page-stream';

const PIN = {
  path: '/channels/:channelId/pins/:messageId',
  bucket: 'edit_pins',
  guard: mayPin,
  response: { status: 204 },
} as const;

export const pinMessage = write({
  ...PIN,
  method: 'PUT',
  summary: 'Pin a message.',
  async handler({ db, emit, newId }, { userId: user_id, access }) {
    const { id: message_id, channel_id } = access.message;
    if ((await countRows(db, 'pins', { message_id })) > 0) return;
    requireRoom('pins', await countRows(db, 'pins', { channel_id }));
    await db.insertInto('pins').values({ message_id, channel_id, pin_id: newId() }).execute();
    emit(audienceIn(access), { op: 'MESSAGE_PIN', d: { channel_id, message_id, user_id } });
  },
});

export const unpinMessage = write({
  ...PIN,
  method: 'DELETE',
  summary: 'Unpin a message.',
  async handler({ db, emit }, { userId: user_id, access }) {
    const { id: message_id, channel_id } = access.message;
    const { numDeletedRows } = await db
      .deleteFrom('pins')
      .where('message_id', '=', message_id)
      .executeTakeFirstOrThrow();
    if (numDeletedRows > 0n)
      emit(audienceIn(access), { op: 'MESSAGE_UNPIN', d: { channel_id, message_id, user_id } });
  },
});

const readsChannel = inChannel('ReadMessageHistory');

export const getPins = read({
  method: 'GET',
  path: '/channels/:channelId/pins',
  summary: "List a channel's pinned messages, the one that was pinned last first.",
  bucket: 'get_pins',
  guard: readsChannel,
  response: { status: 200, schema: Type.Array(Message) },
  async handler({ db, database }, { access: { channel }, userId, params }) {
    const pins = await db
      .selectFrom('pins')
      .select(['message_id as id', 'channel_id'])
      .where('channel_id', '=', channel.id)
      .orderBy('pin_id', 'desc')
      .execute();
    return streamPage(
      presentInBatches(
        database,
        pins.map((pin) => ({ ...pin, created_at: null })),
        async (later) => (await readsChannel.check(later, userId, params)).channel,
      ),
    );
  },
});
