import { loadSpheres, spheresOf } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import {
  ChainAppend,
  ChainPage,
  ChainSummary,
  ChainSurvey,
  channelsOf,
  invalid,
  WrapDelivery,
  type Id,
} from '@eludris/todel';
import { sql } from 'kysely';
import Type from 'typebox';
import {
  anyone,
  loadRoster,
  onChain,
  read,
  requireInRoster,
  staleChain,
  surveyChain,
  userIdsIn,
  write,
} from '../access';
import { append, verifyLinks } from './appending';
import { endedInvites } from './invite-secrets';
import { hashesOf } from './keys';
import { countThatFit, PAGE_ROWS } from './pages';
import { linkReceipt } from './receipts';
import { currentWraps, filledIn, lackingIn, olderWraps, recentWraps, storeWraps } from './wraps';

const READING = { method: 'GET', bucket: 'get_chain', guard: onChain('read') } as const;
const WRITING = {
  bucket: 'edit_chain',
  guard: onChain('write'),
  response: { status: 204 },
} as const;

export const getChains = read({
  method: 'GET',
  path: '/chains',
  summary: 'List the chains of all the encrypted places that you see.',
  bucket: 'get_spheres',
  guard: anyone,
  response: { status: 200, schema: Type.Array(ChainSummary) },
  async handler({ db }, { userId }) {
    const encrypted = (await spheresOf(db, userId)).filter((sphere) => sphere.encrypted);
    const spheres = await loadSpheres(db, encrypted, { userId, lazyMembers: true });
    const inSpheres = spheres.flatMap((sphere) => [
      sphere,
      ...channelsOf(sphere).filter(({ own_keys }) => own_keys),
    ]);
    const summaries = db.selectFrom('chains').select(['place_id', 'length', 'lacking']);
    const rows = [
      ...(await summaries
        .where('place_id', 'in', [-1, ...inSpheres.map(({ id }) => id)])
        .execute()),
      ...(await summaries
        .innerJoin('participants', 'participants.channel_id', 'chains.place_id')
        .where('user_id', '=', userId)
        .execute()),
    ];
    return rows.map((row) => ({ ...row, lacking: row.lacking === 1 }));
  },
});

async function linksOf(db: Queries, placeId: Id, from: number, length: number): Promise<string[]> {
  const upTo = (end: number) =>
    db
      .selectFrom('chain_links')
      .where('place_id', '=', placeId)
      .where('position', '>=', from)
      .where('position', '<', end)
      .orderBy('position');
  const sizes = await upTo(Math.min(length, from + PAGE_ROWS))
    .select(sql<number>`octet_length(link)`.as('size'))
    .execute();
  return (
    await upTo(from + countThatFit(sizes))
      .select('link')
      .execute()
  ).map(({ link }) => link);
}

export const getChain = read({
  ...READING,
  path: '/chains/:placeId',
  summary: "Read a page of a chain's links. The last page has your wraps.",
  query: Type.Object({
    from: Type.Optional(
      Type.Integer({ minimum: 0, maximum: 1_000_000, description: 'How many links you have.' }),
    ),
    wraps_until: Type.Optional(
      Type.Integer({
        minimum: 0,
        maximum: 1_000_000,
        description: 'For your wraps of older keys: the position of the latest that you lack.',
      }),
    ),
  }),
  response: { status: 200, schema: ChainPage },
  async handler(
    { db, database },
    { userId, params: { placeId }, query: { from = 0, wraps_until } },
  ) {
    const chain = await db
      .selectFrom('chains')
      .select(['length', 'key_position', 'head'])
      .where('place_id', '=', placeId)
      .executeTakeFirst();
    if (!chain) return { length: 0, head: null, links: [], wraps: [] };
    const { length, head, key_position } = chain;
    const [links, [fingerprint]] = [
      await linksOf(db, placeId, from, length),
      await hashesOf(db, userId),
    ];
    const page = {
      length,
      head,
      links,
      receipts: links.map((link) => linkReceipt(database, link)),
    };
    if (fingerprint && wraps_until !== undefined)
      return { ...page, ...(await olderWraps(db, placeId, fingerprint, wraps_until)) };
    if (!fingerprint || from + links.length < length) return { ...page, wraps: [] };
    const since = Math.min(from, key_position);
    return { ...page, wraps: await recentWraps(db, placeId, fingerprint, since) };
  },
});

export const getChainSurvey = read({
  ...READING,
  path: '/chains/:placeId/survey',
  summary:
    "See how a chain's roster differs from who sees its place. A client must not take it on trust.",
  response: { status: 200, schema: ChainSurvey },
  async handler({ db }, { access: { scope }, params: { placeId } }) {
    const roster = await loadRoster(db, placeId);
    const { departed, renewed, waiting, returned } = await surveyChain(db, scope, roster);
    const rows = await db
      .selectFrom('user_keys')
      .select(['user_id', 'generations'])
      .where('user_id', 'in', [-1, ...renewed, ...waiting, ...returned])
      .execute();
    const keys = new Map(rows.map((row) => [row.user_id, row.generations]));
    const withKey = (user_id: Id) => ({
      user_id,
      generations: JSON.parse(keys.get(user_id) ?? '[]') as string[],
    });
    const { last_id } = await db.selectFrom('instance').select('last_id').executeTakeFirstOrThrow();
    return {
      ...{ head: roster?.head ?? null, last_id, departed },
      renewed: renewed.map(withKey),
      waiting: waiting.map(withKey),
      returned: returned.map(withKey),
      lacking: roster ? lackingIn(roster, await currentWraps(db, roster)) : [],
      ended_invites: roster ? await endedInvites(db, roster) : [],
    };
  },
});

export const appendToChain = write({
  ...WRITING,
  method: 'POST',
  path: '/chains/:placeId/links',
  summary:
    'Append links, or get 409 if the chain has moved. The first turns encryption on, for good.',
  body: ChainAppend,
  beforeTurn: ({ database }, { access, body }) => verifyLinks(database, access, body),
  handler: (work, { access, body, early }) => append(work, access, body, early),
});

export const deliverWraps = write({
  ...WRITING,
  method: 'PUT',
  path: '/chains/:placeId/wraps',
  summary: 'Give the current key to those in the roster who lack it.',
  body: WrapDelivery,
  async handler(work, { userId, access: { scope }, params: { placeId }, body }) {
    const roster = await loadRoster(work.db, placeId);
    if (roster?.pubkey !== body.pubkey) throw staleChain('That is not the current key');
    requireInRoster(userIdsIn(roster), userId);
    const held = await currentWraps(work.db, roster);
    const wraps = filledIn(roster, held, body.wraps);
    if (lackingIn(roster, wraps).length < lackingIn(roster, held).length)
      await storeWraps(work, scope, roster, wraps);
  },
});

export const discardWrap = write({
  ...WRITING,
  method: 'DELETE',
  path: '/chains/:placeId/wraps',
  summary:
    'Throw away your wrap of the current key because it is bad, so that you are given another.',
  async handler(work, { userId, access: { scope }, params: { placeId } }) {
    const [roster, [own = '']] = [
      await loadRoster(work.db, placeId),
      await hashesOf(work.db, userId),
    ];
    const held = roster && (await currentWraps(work.db, roster));
    if (!held?.[own] || !roster) throw invalid('wrap', 'You have no wrap here');
    await storeWraps(work, scope, roster, { ...held, [own]: undefined });
  },
});
