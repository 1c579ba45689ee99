import { historyPage } from '@eludris/db';
import { IdSchema, Message } from '@eludris/todel';
import Type from 'typebox';
import { inChannel, read } from '../access';
import { PageSize } from '../fields';
import { presentMessages } from './present';

export const getMessages = read({
  method: 'GET',
  path: '/channels/:channelId/messages',
  summary:
    'Read the newest messages between two IDs, or the oldest. Either way the oldest comes first.',
  bucket: 'get_messages',
  guard: inChannel('ReadMessageHistory'),
  query: Type.Object({
    before: Type.Optional(IdSchema),
    after: Type.Optional(IdSchema),
    limit: PageSize(200, 50),
    sort: Type.Optional(
      Type.Enum(['newest', 'oldest'], {
        description: 'Use `oldest` with `after` to page forward.',
      }),
    ),
  }),
  response: { status: 200, schema: Type.Array(Message) },
  handler: async ({ db, database: { engine } }, { access: { channel }, query }) =>
    presentMessages(db, channel, await historyPage(db, engine, channel.id, query)),
});
