import { findAccount } from '@eludris/chat';
import type { Database, Queries } from '@eludris/db';
import type { JsonStream } from '@eludris/http';
import { IdSchema, invalid, Message, PostHit, Text, type Id } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import { inChannel, inForum, read, requireUnencrypted } from '../access';
import { readsSphere } from '../access/search-guards';
import { PageSize } from '../fields';
import { streamPage } from '../messages/page-stream';
import { presentHits } from '../posts/present';
import { presentReadable } from './present';
import { findMessages, type Presenter, type Search } from './search';
import { MAX_QUERY_LENGTH, Wording } from './terms';

const MAX_SEARCH_WORDS = 32;

const SearchQuery = Type.Object({
  query: Type.Optional(
    Text(1, MAX_QUERY_LENGTH, {
      description: 'May be left out when there is a filter.',
      examples: ['keys shed'],
    }),
  ),
  prefix: Type.Optional(
    Type.Boolean({ description: 'Each word also finds the words that start with it.' }),
  ),
  author_id: Type.Optional(IdSchema),
  has_attachments: Type.Optional(Type.Boolean()),
  before: Type.Optional(IdSchema),
  limit: PageSize(100, 50),
});

async function answer<Hit>(
  { db, database }: { db: Queries; database: Database },
  asked: Static<typeof SearchQuery>,
  {
    scope,
    ...channels
  }: Pick<Search, 'channelIds' | 'otherChannelIds'> & { scope: { id: Id; encrypted: number } },
  present: Presenter<Hit>,
): Promise<Hit[] | JsonStream<Hit[]>> {
  requireUnencrypted(scope, "The instance's search");
  const place = { scopeId: scope.id, ...channels };
  const { query, author_id: authorId, has_attachments: hasAttachments, before, limit = 50 } = asked;
  if (query === undefined && authorId === undefined && hasAttachments === undefined)
    throw invalid('query', 'query is required, unless author_id or has_attachments is given');
  const wording = new Wording(query ?? '', asked.prefix ?? false);
  if (wording.count > MAX_SEARCH_WORDS)
    throw invalid('query', `query must have at most ${MAX_SEARCH_WORDS} words`);

  if ((query !== undefined && wording.count === 0) || place.channelIds.length === 0) return [];
  // An erased account's messages keep its ID for a while.
  if (authorId !== undefined && !(await findAccount(db, 'id', authorId))) return [];
  return streamPage(
    findMessages(database, { ...place, wording, authorId, hasAttachments, before, limit }, present),
  );
}

const readsChannel = inChannel('ReadMessageHistory');

export const searchMessages = read({
  method: 'GET',
  path: '/channels/:channelId/search',
  summary:
    'Find the messages that hold all the words, newest first. Case and accents do not count.',
  bucket: 'search_messages',
  guard: readsChannel,
  query: SearchQuery,
  response: { status: 200, schema: Type.Array(Message) },
  handler: (tools, { access: { channel, inSphere }, userId, params, query }) =>
    answer(
      tools,
      query,
      {
        scope: inSphere?.sphere ?? channel,
        channelIds: [channel.id],
      },
      async (db, found) =>
        presentReadable(db, [(await readsChannel.check(db, userId, params)).channel], found),
    ),
});

export const searchSphere = read({
  method: 'GET',
  path: '/spheres/:sphereId/search',
  summary: "Search all of a sphere's channels whose history the caller may read, newest first.",
  bucket: 'search_messages',
  guard: readsSphere,
  query: SearchQuery,
  response: { status: 200, schema: Type.Array(Message) },
  async handler(tools, { access, userId, params, query }) {
    const channelIds = new Set(access.channels.map(({ id }) => id));
    const all = await tools.db
      .selectFrom('channels')
      .select('id')
      .where((eb) => eb('sphere_id', '=', access.sphere.id).or('id', '=', access.sphere.id))
      .execute();
    return answer(
      tools,
      query,
      {
        scope: access.sphere,
        channelIds: [...channelIds],
        otherChannelIds: all.map(({ id }) => id).filter((id) => !channelIds.has(id)),
      },
      async (db, found) =>
        presentReadable(db, (await readsSphere.check(db, userId, params)).channels, found),
    );
  },
});

const readsForum = inForum();

export const searchPosts = read({
  method: 'GET',
  path: '/spheres/:sphere/posts/search',
  summary: "Search a sphere's posts, their titles and their comments, newest first.",
  bucket: 'search_messages',
  guard: readsForum,
  query: SearchQuery,
  response: { status: 200, schema: Type.Array(PostHit) },
  handler: (tools, { access: { sphere }, userId, params, query }) =>
    answer(tools, query, { scope: sphere, channelIds: [sphere.id] }, async (db, found) => {
      await readsForum.check(db, userId, params);
      return { items: await presentHits(db, found) };
    }),
});
