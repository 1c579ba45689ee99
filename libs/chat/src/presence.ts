import { toFlag, type Database, type Queries, type Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { groupBy } from './group-by';
import { circlesOf, PROFILE_COLUMNS, publicStatus } from './users';

export const BEAT_INTERVAL_MS = 2000;
const MISSED_BEATS_BEFORE_DEAD = 5;
export const PRESENCES_PER_TURN = 100;

export interface PresenceChange {
  isHere: boolean;
  isLooking?: boolean;
  /** For a fresh log-in, which the protocol announces in any case. */
  alwaysTell?: boolean;
}

/**
 * Records which users have connections on one gateway, and tells the circle of each for whom that
 * makes a difference. It takes the same few queries for any number of them.
 */
export async function setPresences(
  { db, emit }: Work,
  gateway_id: string,
  changes: Map<Id, PresenceChange>,
): Promise<void> {
  const ids = [...changes.keys()];
  const users = await db
    .selectFrom('users')
    .select(PROFILE_COLUMNS)
    .where('id', 'in', ids)
    .where('deleted_at', 'is', null)
    .execute();
  const rowsOf = groupBy(
    await db.selectFrom('presences').selectAll().where('user_id', 'in', ids).execute(),
    (row) => row.user_id,
  );
  const circleOf = await circlesOf(db, ids);

  const records = [];
  for (const user of users) {
    const { id: user_id } = user;
    const { isHere = false, isLooking, alwaysTell = false } = changes.get(user_id) ?? {};
    const rows = rowsOf(user_id);
    const elsewhere = rows.filter((row) => row.gateway_id !== gateway_id);
    if (isHere) records.push({ user_id, gateway_id, looking: toFlag(isLooking) });
    const online = isHere || elsewhere.length > 0;
    const isNews = online !== rows.length > 0 || (alwaysTell && isHere);
    if (!isNews || user.status_type === 'OFFLINE') continue;
    const status = publicStatus({ ...user, online });
    emit({ to: circleOf(user_id) }, { op: 'PRESENCE_UPDATE', d: { user_id, status } });
  }

  if (records.length > 0) await db.replaceInto('presences').values(records).execute();
  const gone = ids.filter((id) => !changes.get(id)?.isHere);
  if (gone.length > 0)
    await db
      .deleteFrom('presences')
      .where('user_id', 'in', gone)
      .where('gateway_id', '=', gateway_id)
      .execute();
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
        .limit(PRESENCES_PER_TURN)
        .execute();
      if (rows.length === 0) await db.deleteFrom('gateways').where('id', '=', id).execute();
      else
        await setPresences(
          work,
          id,
          new Map(rows.map(({ user_id }) => [user_id, { isHere: false }])),
        );
      return rows.length === 0;
    });
  }
}

/**
 * Gives a job, to run once a beat, that retires gateways which have died. It counts its own
 * looks and reads no clock, so neither skewed clocks, an outage nor a stall misleads it.
 */
export function gatewayReaper(database: Database): () => Promise<void> {
  let seen = new Map<string, { beat: number; missed: number }>();
  return async () => {
    const look = ({ db }: { db: Queries }) => db.selectFrom('gateways').selectAll().execute();
    const glance = await look(database);
    // A beat takes a turn, so one is missed only if we could have a turn ourselves.
    const isSuspicious = glance.some(({ id, beat }) => seen.get(id)?.beat === beat);
    const gateways = isSuspicious ? await database.transact(look) : glance;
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
