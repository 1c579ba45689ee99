import { authorAsMember, fromUlid, idUpTo, isReadable, messageOf, usersOf } from '@eludris/revolt';
import { invalid, Maybe, type Id, type Message } from '@eludris/todel';
import Type from 'typebox';
import { bridged, type Bridge } from './bridge';
import { MaybeFlag, MaybeText } from './fields';

const Sort = Type.Enum(['Relevance', 'Latest', 'Oldest']);
const Limit = Type.Integer({ minimum: 1, maximum: 100 });
const DEFAULT_LIMIT = 50;
/** Our search goes from the newest back, so the oldest hits take this many pages at most. */
const MAX_SEARCH_PAGES = 5;

function readBound(field: string, ulid: string | null | undefined): Id | undefined {
  if (!ulid) return undefined;
  const id = idUpTo(ulid);
  if (id === undefined) throw invalid(field, `${field} must be a ULID`);
  // One that is made up lies after this ID, which therefore is before it.
  return field === 'before' && fromUlid(ulid) === undefined ? id + 1 : id;
}

function listed(bridge: Bridge, page: Message[], includesUsers: boolean | null | undefined) {
  const readable = page.filter(isReadable);
  const byAuthor = [...new Map(readable.map((message) => [message.author.id, message])).values()];
  return bridge.show((facts) => {
    const messages = readable.map((message) => messageOf(facts, message));
    if (!includesUsers) return messages;
    const users = usersOf(
      facts,
      byAuthor.map(({ author }) => author),
    );
    return {
      messages,
      users,
      members: byAuthor.flatMap((each) => authorAsMember(facts, each) ?? []),
    };
  });
}

async function allHits(
  bridge: Bridge,
  query: string,
  before: Id | undefined,
  after: Id,
): Promise<Message[]> {
  const hits: Message[] = [];
  for (let pages = 0; pages < MAX_SEARCH_PAGES; pages++) {
    const asked = { query, before: hits.at(-1)?.id ?? before, limit: 100 };
    const page = await bridge.call<Message[]>('searchMessages', { query: asked });
    hits.push(...page);
    if (page.length < asked.limit || page.some(({ id }) => id <= after)) return hits;
  }
  throw invalid(
    'sort',
    `Oldest works for fewer than ${hits.length} hits. Narrow them with before and after`,
  );
}

export const historyRoutes = [
  bridged('GET /channels/:channelId/messages', {
    as: 'getMessages',
    query: Type.Object({
      limit: Type.Optional(Limit),
      before: Type.Optional(Type.String()),
      after: Type.Optional(Type.String()),
      nearby: Type.Optional(Type.String()),
      sort: Type.Optional(Sort),
      include_users: Type.Optional(Type.Boolean()),
    }),
    async answer(
      bridge,
      { query: { limit = DEFAULT_LIMIT, before, after, nearby, sort, include_users } },
    ) {
      const isOldest = sort === 'Oldest' && !nearby;
      const window = nearby
        ? { around: readBound('nearby', nearby) }
        : { before: readBound('before', before), after: readBound('after', after) };
      const page = await bridge.call<Message[]>('getMessages', {
        query: { ...window, limit, sort: isOldest ? 'oldest' : 'newest' },
      });
      return listed(bridge, isOldest ? page : page.reverse(), include_users);
    },
  }),
  bridged('POST /channels/:channelId/search', {
    as: 'searchMessages',
    body: Type.Object({
      query: MaybeText,
      pinned: MaybeFlag,
      limit: Maybe(Limit),
      before: MaybeText,
      after: MaybeText,
      sort: Maybe(Sort),
      include_users: MaybeFlag,
    }),
    async answer(bridge, { body }) {
      const { query, pinned, sort } = body;
      if (!query === !pinned) throw invalid('query', 'Send either query or pinned');
      const [before, after = 0] = [
        readBound('before', body.before),
        readBound('after', body.after),
      ];
      const limit = body.limit ?? DEFAULT_LIMIT;
      let found: Message[];
      if (!query) found = await bridge.call('getPins');
      else if (sort === 'Oldest') found = await allHits(bridge, query, before, after);
      else found = await bridge.call('searchMessages', { query: { query, before, limit } });
      const page = found
        .filter(({ id }) => id > after && id < (before ?? Infinity))
        .sort((a, b) => (sort === 'Oldest' ? a.id - b.id : b.id - a.id));
      return listed(bridge, page.slice(0, limit), body.include_users);
    },
  }),
];
