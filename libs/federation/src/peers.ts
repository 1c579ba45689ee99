import type { FederationSettings } from '@eludris/config';
import type { Queries, RowOf } from '@eludris/db';
import { blockCovering, forbidden, invalid, namesCovering, type PeerReport } from '@eludris/todel';

/** One whose key is pinned. */
export type Peer = RowOf<'peers'> & {
  url: string;
  effis_url: string;
  public_key: string;
  fingerprint: string;
};

export const isMet = (row: RowOf<'peers'> | undefined): row is Peer => !!row?.public_key;

export const findPeer = (
  db: Queries,
  column: 'id' | 'host' | 'first_host' | 'fingerprint',
  value: string | number,
): Promise<RowOf<'peers'> | undefined> =>
  db.selectFrom('peers').selectAll().where(column, '=', value).executeTakeFirst();

/** Two instances that were founded in the same second have one ID. */
export async function peerWithInstanceId(
  db: Queries,
  id: number,
): Promise<RowOf<'peers'> | undefined> {
  const [peer, twin] = await db
    .selectFrom('peers')
    .selectAll()
    .where('instance_id', '=', id)
    .limit(2)
    .execute();
  if (twin) throw invalid('host', 'Several instances have this ID. Use a host name');
  return peer;
}

type Named = Pick<RowOf<'peers'>, 'host'> &
  Partial<Pick<RowOf<'peers'>, 'first_host' | 'policy' | 'blocked_under'>>;

/** A block wins, whether it is from Eludris.toml or from a command. */
export function standingOf(
  { mode, allow, block }: FederationSettings,
  { host, first_host, policy, blocked_under }: Named,
): PeerReport['standing'] {
  const isIt = (name: string) => name === host || name === first_host;
  if (policy === 'BLOCKED' || blocked_under || blockCovering(block, { host, first_host }))
    return 'BLOCKED';
  const isListed = policy === 'ALLOWED' || allow.some((each) => isIt(each.host));
  return mode === 'open' || (mode === 'allowlist' && isListed) ? 'ALLOWED' : 'UNLISTED';
}

export function requireAllowed(settings: FederationSettings, peer: Named): void {
  if (standingOf(settings, peer) !== 'ALLOWED')
    throw forbidden(`${settings.host} does not federate with ${peer.host}`);
}

/** The name whose block by the operator covers a host. */
export async function blockOver(db: Queries, host: string): Promise<string | undefined> {
  const row = await db
    .selectFrom('peers')
    .select('host')
    .where('host', 'in', namesCovering({ host }))
    .where('policy', '=', 'BLOCKED')
    .executeTakeFirst();
  return row?.host;
}

/** For an instance at a name that may be new to us. One that is blocked cannot move out of that. */
export async function requireAllowedAt(
  db: Queries,
  settings: FederationSettings,
  host: string,
  known?: Named,
): Promise<void> {
  if (known && standingOf(settings, known) === 'BLOCKED') requireAllowed(settings, known);
  requireAllowed(settings, { ...known, host, blocked_under: await blockOver(db, host) });
}
