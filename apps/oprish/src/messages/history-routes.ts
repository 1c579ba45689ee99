import { historyAround, historyPage } from '@eludris/db';
import { IdSchema, invalid, Message } from '@eludris/todel';
import Type from 'typebox';
import { inChannel, read } from '../access';
import { PageSize } from '../fields';
import { presentInBatches } from './large-page';
import { completed, streamPage } from './page-stream';
import { outlineMessages } from './present';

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
    around: Type.Optional({
      ...IdSchema,
      description: 'A message to have in the middle, in place of `before` and `after`.',
    }),
    limit: PageSize(200, 50),
    sort: Type.Optional(
      Type.Enum(['newest', 'oldest'], {
        description: 'Use `oldest` with `after` to page forward.',
      }),
    ),
  }),
  response: { status: 200, schema: Type.Array(Message) },
  async handler({ db, database }, { access: { channel }, userId, params, query }) {
    const { around, before, after, limit } = query;
    if (around !== undefined && (before ?? after) !== undefined)
      throw invalid('around', 'around cannot be used together with before or after');
    const page = await (around === undefined
      ? historyPage(db, database.engine, channel.id, query)
      : historyAround(db, database.engine, channel.id, { around, limit }));
    if (page.every(({ is_whole }) => is_whole)) {
      const outline = await outlineMessages(db, channel, page);
      return outline.complete ? streamPage(completed(database.db, outline)) : outline.items;
    }
    return streamPage(
      presentInBatches(
        database,
        page,
        async (later) => (await readsChannel.check(later, userId, params)).channel,
      ),
    );
  },
});
