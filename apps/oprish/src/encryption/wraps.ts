/** The copies of a conversation's key, one sealed to each member. */
import { audienceOf } from '@eludris/chat';
import { toFlag, type Queries, type Work } from '@eludris/db';
import type { Roster } from '@eludris/encryption';
import type { ChainPage, Id, WrapDelivery } from '@eludris/todel';
import type { Scope } from '../access';

/** The newest key leads to all the others. These are for when a rotation turns out to be bad. */
const KEPT_KEYS = 5;

type ByMember = Record<string, string | undefined>;

const ofPlace = (db: Queries, place_id: Id) =>
  db.selectFrom('chain_wraps').where('place_id', '=', place_id).orderBy('position', 'desc');

export async function currentWraps(db: Queries, { place, pubkey }: Roster): Promise<ByMember> {
  const row = await ofPlace(db, place).selectAll().limit(1).executeTakeFirst();
  return row?.pubkey === pubkey ? (JSON.parse(row.wraps) as ByMember) : {};
}

export const lackingIn = ({ members }: Roster, wraps: ByMember): string[] =>
  Object.keys(members).filter((fingerprint) => !wraps[fingerprint]);

/** Of the keys that were named at a position or later. */
export async function wrapsFor(
  db: Queries,
  placeId: Id,
  fingerprint: string,
  from: number,
): Promise<ChainPage['wraps']> {
  const rows = await ofPlace(db, placeId).selectAll().where('position', '>=', from).execute();
  return rows.flatMap(({ pubkey, wraps }) => {
    const wrap = (JSON.parse(wraps) as ByMember)[fingerprint];
    return wrap ? { pubkey, wrap } : [];
  });
}

/** Nobody can put another wrap in the place of one that is there. */
export function filledIn(
  { members }: Roster,
  held: ByMember,
  offered: WrapDelivery['wraps'],
): ByMember {
  const given = new Map(offered.map(({ member, wrap }) => [member, wrap]));
  return Object.fromEntries(
    Object.keys(members).map((member) => [member, held[member] ?? given.get(member)]),
  );
}

export async function storeWraps(
  { db, emit }: Work,
  scope: Scope,
  roster: Roster,
  wraps: ByMember,
): Promise<void> {
  const { place: place_id, pubkey, length } = roster;
  const lacking = lackingIn(roster, wraps).length > 0;
  const { key_position: position } = await db
    .selectFrom('chains')
    .select('key_position')
    .where('place_id', '=', place_id)
    .executeTakeFirstOrThrow();
  await db
    .replaceInto('chain_wraps')
    .values({ place_id, position, pubkey, wraps: JSON.stringify(wraps) })
    .execute();
  const oldest = await ofPlace(db, place_id)
    .select('position')
    .limit(1)
    .offset(KEPT_KEYS)
    .executeTakeFirst();
  if (oldest)
    await db
      .deleteFrom('chain_wraps')
      .where('place_id', '=', place_id)
      .where('position', '<=', oldest.position)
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
