import type { Queries, RowOf } from '@eludris/db';
import type { Id, Visit } from '@eludris/todel';

type Host = Pick<RowOf<'peers'>, 'host' | 'url' | 'policy' | 'away'>;

/** As those who visit it see it. */
export const presentVisit = ({ host, url, policy, away }: Host): Visit => ({
  instance: host,
  url: url ?? '',
  status: policy === 'BLOCKED' ? 'BLOCKED' : away ? 'AWAY' : 'ONLINE',
});

export async function loadVisits(db: Queries, userId: Id): Promise<Visit[]> {
  const hosts = await db
    .selectFrom('visits')
    .innerJoin('peers', 'peers.id', 'visits.peer_id')
    .select(['host', 'url', 'policy', 'away'])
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
    .orderBy('handle')
    .execute();
  return rows.map(({ handle }) => handle);
}
