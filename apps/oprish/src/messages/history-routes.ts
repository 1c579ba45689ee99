import { historyPage } from '@eludris/db';
import { IdSchema, Message } from '@eludris/todel';
import Type from 'typebox';
import { inChannel, read } from '../access';
import { PageSize } from '../fields';
import { presentInBatches } from './large-page';
import { streamPage } from './page-stream';
import { presentMessages } from './present';

const readsChannel = inChannel('ReadMessageHistory');

export const getMessages = read({
  method: 'GET',
  path: '/channels/:channelId/messages',
  summary:
    'Read the newest messages between two IDs, or the oldest. Either way the oldest comes first.',
  bucket: 'get_messages',
  guard: readsChannel,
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
  async handler({ db, database }, { access: { channel }, userId, params, query }) {
    const page = await historyPage(db, database.engine, channel.id, query);
    if (page.every(({ is_whole }) => is_whole)) return presentMessages(db, channel, page);
    return streamPage(
      presentInBatches(
        database,
        page,
        async (later) => (await readsChannel.check(later, userId, params)).channel,
      ),
    );
  },
});
