import type { Queries, RowOf } from '@eludris/db';
import type { Id, Visit } from '@eludris/todel';

const COLUMNS = [
  'host',
  'first_host',
  'fingerprint',
  'url',
  'policy',
  'blocked_under',
  'away',
] as const;

type Host = Pick<RowOf<'peers'>, (typeof COLUMNS)[number]>;

/** As those who visit it see it. */
export const presentVisit = ({
  host,
  first_host,
  fingerprint,
  url,
  policy,
  blocked_under,
  away,
}: Host): Visit => ({
  instance: host,
  url: url ?? '',
  fingerprint: fingerprint ?? undefined,
  first_name: first_host === host ? undefined : first_host,
  status: policy === 'BLOCKED' || blocked_under ? 'BLOCKED' : away ? 'AWAY' : 'ONLINE',
});

export async function loadVisits(db: Queries, userId: Id): Promise<Visit[]> {
  const hosts = await db
    .selectFrom('visits')
    .innerJoin('peers', 'peers.id', 'visits.peer_id')
    .select(COLUMNS)
    .where('user_id', '=', userId)
    .where('state', '=', 'VISITING')
    .orderBy('host')
    .execute();
  return hosts.map(presentVisit);
}

export async function loadBlockedHandles(db: Queries, userId: Id): Promise<string[]> {
  const rows = await db
    .selectFrom('blocked_handles')
    .select('handle')
    .where('user_id', '=', userId)
    .where('kind', '!=', 'SENT')
    .orderBy('handle')
    .execute();
  return rows.map(({ handle }) => handle);
}
