/** Remembers who is at which name. */
import { presentVisit } from '@eludris/chat';
import { readPeerAddress, type FederationSettings } from '@eludris/config';
import type { RowOf, Work } from '@eludris/db';
import { forbidden } from '@eludris/todel';
import { fingerprintOf } from './keys';
import { findPeer, isMet, requireAllowedAt, type Peer } from './peers';
import { PEER_LIMITS, type PeerIdentity } from './protocol';

/** To those who visit it. Its own visitors get their new handles when the two next compare. */
function announceMove({ emit }: Work, before: RowOf<'peers'>, after: RowOf<'peers'>): void {
  const to = [before.id];
  if (before.host !== after.host)
    emit({ to }, { op: 'VISIT_UPDATE', d: { ...presentVisit(before), status: 'NONE' } });
  if (before.url !== after.url) emit({ to }, { op: 'VISIT_UPDATE', d: presentVisit(after) });
}

/** For an identity that `discover` has confirmed. Gives nothing if its name is another key's. */
export async function pin(
  work: Work,
  settings: FederationSettings,
  { id: instance_id, key, url, effis_url }: PeerIdentity,
): Promise<Peer | undefined> {
  const { db } = work;
  const [host, fingerprint] = [readPeerAddress(url)?.host ?? '', fingerprintOf(key)];
  const [byKey, byName] = [
    await findPeer(db, 'fingerprint', fingerprint),
    await findPeer(db, 'host', host),
  ];
  const known = byKey ?? byName;
  const policy = byKey?.policy ?? byName?.policy;
  await requireAllowedAt(db, settings, host, known && { ...known, policy });

  if (isMet(byName) && byName.id !== byKey?.id) {
    await db.updateTable('peers').set({ offered_key: key }).where('id', '=', byName.id).execute();
    return undefined;
  }
  if (byKey && byName && byName.id !== byKey.id)
    await db.deleteFrom('peers').where('id', '=', byName.id).execute();
  const facts = {
    host,
    url,
    effis_url,
    instance_id,
    public_key: key,
    fingerprint,
    offered_key: null,
  };
  if (known) {
    await db.updateTable('peers').set(facts).where('id', '=', known.id).execute();
    if (byKey) announceMove(work, byKey, { ...byKey, ...facts });
  } else {
    const beyond = await db
      .selectFrom('peers')
      .select('id')
      // A name that the operator has only typed, as to block it, takes no room.
      .where('public_key', 'is not', null)
      .limit(1)
      .offset(PEER_LIMITS.peers - 1)
      .executeTakeFirst();
    if (beyond)
      throw forbidden(
        `${settings.host} has ${PEER_LIMITS.peers} peers, and takes on another only if its operator allows it`,
      );
    await db
      .insertInto('peers')
      .values({ id: work.newId(), first_host: host, ...facts })
      .execute();
  }
  return (await findPeer(db, 'host', host)) as Peer;
}
