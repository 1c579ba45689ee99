import { accountsOf, personBehind } from '@eludris/chat';
import { countRows, type Queries, type Work } from '@eludris/db';
import type { Id, Timeout } from '@eludris/todel';

export const findTimeout = (
  db: Queries,
  sphere_id: Id,
  user_id: Id,
): Promise<Timeout | undefined> =>
  db
    .selectFrom('timeouts')
    .select(['timeout_until', 'reason'])
    .where((eb) => eb.and({ sphere_id, user_id }))
    .where('timeout_until', '>', Date.now())
    .executeTakeFirst();

async function store(
  db: Queries,
  key: { sphere_id: Id; user_id: Id },
  timeout: Timeout | undefined,
) {
  if (timeout)
    await db
      .replaceInto('timeouts')
      .values({ ...key, ...timeout })
      .execute();
  else
    await db
      .deleteFrom('timeouts')
      .where((eb) => eb.and(key))
      .execute();
}

const endOf = (timeout: Timeout | undefined): number => timeout?.timeout_until ?? 0;

/** Starts or ends a member's timeout. Their bots share it, unless one has a longer one of its own. */
export async function applyTimeout(
  { db, emit }: Work,
  sphere_id: Id,
  userId: Id,
  timeout: Timeout | undefined,
): Promise<void> {
  const before = await findTimeout(db, sphere_id, userId);
  for (const user_id of await accountsOf(db, userId)) {
    const own = endOf(await findTimeout(db, sphere_id, user_id));
    if (own !== endOf(before) && own > endOf(timeout)) continue;
    const key = { sphere_id, user_id };
    await store(db, key, timeout);
    if ((await countRows(db, 'members', key)) === 0) continue;
    emit(
      { to: [sphere_id] },
      {
        op: 'SPHERE_MEMBER_UPDATE',
        d: { ...key, data: { timeout_until: timeout?.timeout_until ?? null } },
      },
    );
  }
}

/** For a bot that joins, and may have been made after its owner's timeout began. */
export async function shareOwnersTimeout(db: Queries, sphere_id: Id, user_id: Id): Promise<void> {
  const owner = await personBehind(db, user_id);
  const timeout = owner === user_id ? undefined : await findTimeout(db, sphere_id, owner);
  if (timeout && endOf(timeout) > endOf(await findTimeout(db, sphere_id, user_id)))
    await store(db, { sphere_id, user_id }, timeout);
}
