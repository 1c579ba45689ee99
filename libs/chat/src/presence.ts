import type { Database, Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { circleOf, findAccount, publicStatus } from './users';

export const BEAT_INTERVAL_MS = 2000;
const MISSED_BEATS_BEFORE_DEAD = 5;
const USERS_PER_TRANSACTION = 100;

/**
 * Records whether a user has connections on one gateway, and tells their circle if that makes a
 * difference. `alwaysTell` is for a fresh log-in, which the protocol announces in any case.
 */
export async function setPresence(
  { db, emit }: Work,
  presence: { user_id: Id; gateway_id: string },
  { isHere, alwaysTell = false }: { isHere: boolean; alwaysTell?: boolean },
): Promise<void> {
  const { user_id, gateway_id } = presence;
  const user = await findAccount(db, 'id', user_id);
  if (!user) return;
  const rows = user.online
    ? await db.selectFrom('presences').select('gateway_id').where('user_id', '=', user_id).execute()
    : [];
  const wasHere = rows.some((row) => row.gateway_id === gateway_id);
  if (isHere && !wasHere) await db.insertInto('presences').values(presence).execute();
  if (wasHere && !isHere) {
    await db
      .deleteFrom('presences')
      .where((eb) => eb.and(presence))
      .execute();
  }

  const online = isHere || rows.length > Number(wasHere);
  if (user.status_type === 'OFFLINE' || (online === Boolean(user.online) && !alwaysTell)) return;
  const status = publicStatus({ ...user, online });
  emit({ to: await circleOf(db, user_id) }, { op: 'PRESENCE_UPDATE', d: { user_id, status } });
}

/** Takes all of a gateway's users offline, a few at a time so that other writes get their turn. */
export async function retireGateway(
  { transact }: Pick<Database, 'transact'>,
  id: string,
): Promise<void> {
  for (let isDone = false; !isDone;) {
    isDone = await transact(async (work) => {
      const { db } = work;
      // A gateway that is alive after all sees this at its next beat, and enters its users again.
      await db.updateTable('gateways').set({ beat: -1 }).where('id', '=', id).execute();
      const rows = await db
        .selectFrom('presences')
        .selectAll()
        .where('gateway_id', '=', id)
        .limit(USERS_PER_TRANSACTION)
        .execute();
      for (const row of rows) await setPresence(work, row, { isHere: false });
      if (rows.length > 0) return false;
      await db.deleteFrom('gateways').where('id', '=', id).execute();
      return true;
    });
  }
}

/**
 * Gives a job, to run once a beat, that retires gateways which have died. It counts its own
 * looks and reads no clock, so neither skewed clocks nor a database outage mislead it.
 */
export function gatewayReaper(database: Database): () => Promise<void> {
  let seen = new Map<string, { beat: number; missed: number }>();
  return async () => {
    const gateways = await database.db.selectFrom('gateways').selectAll().execute();
    seen = new Map(
      gateways.map(({ id, beat }) => {
        const last = seen.get(id);
        return [id, { beat, missed: last?.beat === beat ? last.missed + 1 : 0 }];
      }),
    );
    for (const [id, { missed }] of seen) {
      if (missed >= MISSED_BEATS_BEFORE_DEAD) await retireGateway(database, id);
    }
  };
}
