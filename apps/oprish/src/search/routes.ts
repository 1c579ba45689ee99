import { messagesMatching, searchTerms } from '@eludris/db';
import { IdSchema, invalid, Message, Text } from '@eludris/todel';
import Type from 'typebox';
import { inChannel, read } from '../access';
import { PageSize } from '../fields';
import { presentMessages } from '../messages/present';

const MAX_SEARCH_WORDS = 32;

export const searchMessages = read({
  method: 'GET',
  path: '/channels/:channelId/search',
  summary:
    'Find the messages that hold all the words, newest first. Case and accents do not count.',
  bucket: 'search_messages',
  guard: inChannel('ReadMessageHistory'),
  query: Type.Object({
    query: Text(1, 256, { examples: ['keys shed'] }),
    before: Type.Optional(IdSchema),
    limit: PageSize(100, 50),
  }),
  response: { status: 200, schema: Type.Array(Message) },
  async handler(
    { db, database: { engine } },
    { access: { channel }, query: { query, before, limit = 50 } },
  ) {
    const terms = searchTerms(channel.id, query);
    if (terms.length > MAX_SEARCH_WORDS)
      throw invalid('query', `query must have at most ${MAX_SEARCH_WORDS} words`);
    if (terms.length === 0) return [];
    const found = await messagesMatching(
      engine,
      terms,
      before ?? Number.MAX_SAFE_INTEGER,
      limit,
    ).execute(db);
    const rows = await db
      .selectFrom('messages')
      .selectAll()
      .where('id', 'in', [0, ...found.rows.map(({ id }) => id)])
      .orderBy('id', 'desc')
      .execute();
    return presentMessages(db, channel, rows);
  },
});
