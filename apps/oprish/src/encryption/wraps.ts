/**
 * The copies of a conversation's key, one sealed to each member. All are kept, as the instance
 * cannot tell whether a newer key really leads to an older one.
 */
import { audienceOf } from '@eludris/chat';
import { toFlag, type Queries, type RowOf, type Work } from '@eludris/db';
import type { Roster } from '@eludris/encryption';
import type { ChainPage, Id, WrapDelivery } from '@eludris/todel';
import { sql } from 'kysely';
import type { Scope } from '../access';
import { countThatFit, PAGE_ROWS } from './pages';

/** The newest key should lead to all the others. A client asks for more if these do not. */
const RECENT_KEYS = 5;

type ByMember = Record<string, string | undefined>;

const keyPositionOf = (db: Queries, place_id: Id) =>
  db.selectFrom('chains').select('key_position').where('place_id', '=', place_id);

/** A chain that is started anew leaves the rows of the last one, which can be too many for one turn. */
const ofPlace = (db: Queries, place_id: Id) =>
  db
    .selectFrom('chain_wraps')
    .where('place_id', '=', place_id)
    .where('position', '<=', keyPositionOf(db, place_id))
    .orderBy('position', 'desc');

export async function currentWraps(db: Queries, { place, pubkey }: Roster): Promise<ByMember> {
  const row = await ofPlace(db, place).selectAll().limit(1).executeTakeFirst();
  return row?.pubkey === pubkey ? (JSON.parse(row.wraps) as ByMember) : {};
}

export const lackingIn = ({ members }: Roster, wraps: ByMember): string[] =>
  Object.keys(members).filter((fingerprint) => !wraps[fingerprint]);

const ownAmong = (rows: RowOf<'chain_wraps'>[], fingerprint: string): ChainPage['wraps'] =>
  rows.flatMap(({ pubkey, wraps }) => {
    const wrap = (JSON.parse(wraps) as ByMember)[fingerprint];
    return wrap ? { pubkey, wrap } : [];
  });

/** Of the latest keys that were named at a position or later. */
export async function recentWraps(
  db: Queries,
  placeId: Id,
  fingerprint: string,
  from: number,
): Promise<ChainPage['wraps']> {
  const rows = ofPlace(db, placeId).selectAll().where('position', '>=', from).limit(RECENT_KEYS);
  return ownAmong(await rows.execute(), fingerprint);
}

/** A page of the keys that were named at a position or earlier, going back. */
export async function olderWraps(
  db: Queries,
  placeId: Id,
  fingerprint: string,
  until: number,
): Promise<Pick<ChainPage, 'wraps' | 'wraps_from'>> {
  const older = ofPlace(db, placeId).where('position', '<=', until);
  const sizes = await older
    .select(sql<number>`octet_length(wraps)`.as('size'))
    .limit(PAGE_ROWS)
    .execute();
  const rows = await older.selectAll().limit(countThatFit(sizes)).execute();
  return { wraps: ownAmong(rows, fingerprint), wraps_from: rows.at(-1)?.position ?? 0 };
}

/** Nobody can put another wrap in the place of one that is there, or take one away by a removal. */
export function filledIn(
  { members }: Roster,
  held: ByMember,
  offered: WrapDelivery['wraps'],
): ByMember {
  const given = offered.filter(({ member }) => Object.hasOwn(members, member));
  return { ...Object.fromEntries(given.map(({ member, wrap }) => [member, wrap])), ...held };
}

export async function storeWraps(
  { db, emit }: Work,
  scope: Scope,
  roster: Roster,
  wraps: ByMember,
): Promise<void> {
  const { place: place_id, pubkey, length } = roster;
  const lacking = lackingIn(roster, wraps).length > 0;
  const { key_position: position } = await keyPositionOf(db, place_id).executeTakeFirstOrThrow();
  await db
    .replaceInto('chain_wraps')
    .values({ place_id, position, pubkey, wraps: JSON.stringify(wraps) })
    .execute();
  await db
    .updateTable('chains')
    .set({ lacking: toFlag(lacking) })
    .where('place_id', '=', place_id)
    .execute();
  emit(audienceOf(scope.channel, scope.sphere), {
    op: 'CHAIN_UPDATE',
    d: { place_id, length, lacking },
  });
}
