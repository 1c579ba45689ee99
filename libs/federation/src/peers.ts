import type { FederationSettings } from '@eludris/config';
import type { Queries, RowOf } from '@eludris/db';
import { forbidden, invalid, type PeerReport } from '@eludris/todel';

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
  column: 'id' | 'host' | 'fingerprint',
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

type Named = Pick<RowOf<'peers'>, 'host'> & Partial<Pick<RowOf<'peers'>, 'first_host' | 'policy'>>;

/** A block wins, whether it is from Eludris.toml or from a command. */
export function standingOf(
  { mode, allow, block }: FederationSettings,
  { host, first_host, policy }: Named,
): PeerReport['standing'] {
  const isIt = (name: string) => name === host || name === first_host;
  // Whoever has a domain has all its ports and subdomains too.
  const isUnder = (name: string) =>
    [host, first_host].some(
      (own) => own === name || `.${own?.replace(/:\d+$/, '') ?? ''}`.endsWith(`.${name}`),
    );
  if (policy === 'BLOCKED' || block.some(isUnder)) return 'BLOCKED';
  const isListed = policy === 'ALLOWED' || allow.some((each) => isIt(each.host));
  return mode === 'open' || (mode === 'allowlist' && isListed) ? 'ALLOWED' : 'UNLISTED';
}

export function requireAllowed(settings: FederationSettings, peer: Named): void {
  if (standingOf(settings, peer) !== 'ALLOWED')
    throw forbidden(`${settings.host} does not federate with ${peer.host}`);
}
