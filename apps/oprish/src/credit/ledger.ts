/** `social_credit` changes only together with an entry, so it is always their sum. */
import type { Queries, RowOf, Work } from '@eludris/db';
import { DELETED_USER_ID, type CreditEntry, type Id } from '@eludris/todel';
import type { Compilable } from 'kysely';

const DAY_MS = 86_400_000;
export const DAILY_ACTIVITY_CAP = 10;

type Entry = RowOf<'credit_entries'>;

/** The statements that give an entry its new amount, which is `change` more than it was. */
export const entryWrites = (entry: Entry, change: number): ((db: Queries) => Compilable)[] => [
  (db) => db.replaceInto('credit_entries').values(entry),
  (db) =>
    db
      .updateTable('users')
      .set((eb) => ({ social_credit: eb('social_credit', '+', change) }))
      .where('id', '=', entry.user_id),
  (db) => db.replaceInto('unannounced').values({ id: entry.user_id, sphere_id: null }),
];

/** Takes no entry past the cap of its day. */
export async function creditActivity({ db, newId }: Work, user_id: Id, at: number): Promise<void> {
  const key = { user_id, kind: 'ACTIVITY', subject_id: Math.floor(at / DAY_MS) } as const;
  const entry = await db
    .selectFrom('credit_entries')
    .select('amount')
    .where((eb) => eb.and(key))
    .executeTakeFirst();
  const amount = (entry?.amount ?? 0) + 1;
  if (amount > DAILY_ACTIVITY_CAP) return;
  for (const write of entryWrites({ ...key, id: newId(), amount, note: null }, 1))
    await db.executeQuery(write(db));
}

/** Pays those among some users who still have an account. */
export async function payAward(
  { db, newId }: Work,
  { id: subject_id, amount, note }: Pick<RowOf<'unpaid_awards'>, 'id' | 'amount' | 'note'>,
  userIds: Id[],
): Promise<void> {
  const users = await db
    .selectFrom('users')
    .select('id')
    .where('id', 'in', [-1, ...userIds])
    .where('id', '>', DELETED_USER_ID)
    .where('deleted_at', 'is', null)
    .execute();
  const ids = users.map(({ id }) => id);
  if (ids.length === 0) return;
  await db
    .insertInto('credit_entries')
    .values(
      ids.map((user_id) => ({ user_id, kind: 'AWARD', subject_id, id: newId(), amount, note })),
    )
    .execute();
  await db
    .updateTable('users')
    .set((eb) => ({ social_credit: eb('social_credit', '+', amount) }))
    .where('id', 'in', ids)
    .execute();
  await db
    .replaceInto('unannounced')
    .values(ids.map((id) => ({ id, sphere_id: null })))
    .execute();
}

/** The one that changed last comes first. */
export const ledgerOf = (
  db: Queries,
  userId: Id,
  { before = Number.MAX_SAFE_INTEGER, limit = 50 }: { before?: Id; limit?: number },
): Promise<CreditEntry[]> =>
  db
    .selectFrom('credit_entries')
    .select(['id', 'kind', 'amount', 'subject_id', 'note'])
    .where('user_id', '=', userId)
    .where('id', '<', before)
    .where('amount', '<>', 0)
    .orderBy('id', 'desc')
    .limit(limit)
    .execute();
