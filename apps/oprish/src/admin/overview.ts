/** An ID tells when its row was made, so the charts need no record of their own. They show what is still stored. */
import { setImmediate as nextTick } from 'node:timers/promises';
import type { Bus } from '@eludris/bus';
import { SERVICES } from '@eludris/config';
import type { Queries } from '@eludris/db';
import { totalOf, WHOLE_INSTANCE } from '@eludris/files';
import type { HealthReport } from '@eludris/http';
import {
  DELETED_USER_ID,
  errorMessage,
  firstIdAt,
  type Id,
  type Overview,
  type OverviewDay,
  type ServiceHealth,
} from '@eludris/todel';
import { sql, type RawBuilder } from 'kysely';

const DAY_MS = 86_400_000;
const STEP_ROWS = 2000;
const LARGEST_UPLOADERS = 10;

/** What each row adds to its table's sum. Equal contents count with the first file that has them. */
const AMOUNTS = {
  users: sql`deleted_at is null`,
  messages: sql`1`,
  files: sql`(select size from blobs where blobs.hash = files.hash and not exists
    (select 1 from files earlier where earlier.hash = files.hash and earlier.id < files.id))`,
} satisfies Record<string, RawBuilder<unknown>>;

/** In short queries, between which others are served. */
async function sumBetween(
  db: Queries,
  table: keyof typeof AMOUNTS,
  first: Id,
  end: Id,
): Promise<number> {
  for (let [sum, from] = [0, first]; ; await nextTick()) {
    const { rows } = await sql<{ count: number; amount: string | number | null; last: Id }>`
      select count(*) as count, sum(amount) as amount, max(id) as last from (
        select id, ${AMOUNTS[table]} as amount from ${sql.table(table)}
        where id >= ${from} and id < ${end} order by id limit ${STEP_ROWS}) as step`.execute(db);
    const { count = 0, amount, last = end } = rows[0] ?? {};
    sum += Number(amount ?? 0);
    if (count < STEP_ROWS) return sum;
    from = last + 1;
  }
}

/** Starts from today's totals, and takes each day's additions off them. */
export async function lastDays(db: Queries, count: number): Promise<OverviewDay[]> {
  const today = Math.floor(Date.now() / DAY_MS) * DAY_MS;
  let end = Number.MAX_SAFE_INTEGER;
  let users = await sumBetween(db, 'users', DELETED_USER_ID + 1, end);
  let { bytes } = await totalOf(db, WHOLE_INSTANCE);
  const days: OverviewDay[] = [];
  for (let day = today; days.length < count; day -= DAY_MS) {
    const first = firstIdAt(day);
    days.unshift({ day, users, bytes, messages: await sumBetween(db, 'messages', first, end) });
    // Something may have been added since the totals were read.
    users = Math.max(0, users - (await sumBetween(db, 'users', first, end)));
    bytes = Math.max(0, bytes - (await sumBetween(db, 'files', first, end)));
    end = first;
  }
  return days;
}

export const largestUploaders = (db: Queries): Promise<Overview['uploaders']> =>
  db
    .selectFrom('storage_usage')
    .innerJoin('users', 'users.id', 'storage_usage.owner_id')
    .select(['id as user_id', 'username', 'bytes', 'files'])
    .orderBy('bytes', 'desc')
    .limit(LARGEST_UPLOADERS)
    .execute();

/** Asked over the bus, which reaches every process wherever it runs. */
export async function serviceHealth(bus: Bus): Promise<ServiceHealth[]> {
  let [answers, silence] = [[] as string[], 'No process answers'];
  try {
    answers = await bus.callRoll();
  } catch (error) {
    silence = errorMessage(error);
  }
  const reports = answers.map((json) => JSON.parse(json) as HealthReport);
  return SERVICES.map((service) => {
    const own = reports.filter((report) => report.service === service);
    const problems = own.length === 0 ? [silence] : own.flatMap((report) => report.problems);
    return { service, processes: own.length, problems: [...new Set(problems)] };
  });
}
