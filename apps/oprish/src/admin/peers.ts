/** What the operator sees of other instances, and decides on them. */
import { presentVisit } from '@eludris/chat';
import { readPeerAddress, type Config } from '@eludris/config';
import { countRows, type Database, type Queries, type RowOf } from '@eludris/db';
import type { Peering } from '@eludris/federation';
import { totalOf } from '@eludris/files';
import {
  blockCovering,
  invalid,
  notFound,
  type FederationReport,
  type Id,
  type PeerRemoval,
} from '@eludris/todel';
import { sql } from 'kysely';
import { requireFederation } from '../access';
import { logAction, type AdminWork } from '../audit/admin-log';
import { shutOutVisitors, spreadBlocks, updatePeer } from './peer-blocks';

const federationLibrary = () => import('@eludris/federation');

export async function reportOnPeers(
  db: Queries,
  { federation }: Config,
): Promise<FederationReport> {
  const { fingerprintOf, standingOf, storedFingerprint } = await federationLibrary();
  const peers = [];
  for (const peer of await db.selectFrom('peers').selectAll().orderBy('host').execute()) {
    const { id: peer_id, host, url, fingerprint, heard_at, behind_since, offered_key } = peer;
    const visitors = await countRows(db, 'visitors', { peer_id, state: 'HERE' });
    peers.push({
      ...{ host, url, fingerprint, heard_at },
      standing: standingOf(federation, peer),
      offered_fingerprint: offered_key && fingerprintOf(offered_key),
      lag: behind_since === null || visitors === 0 ? 0 : Math.max(0, Date.now() - behind_since),
      away: peer.away === 1,
      visitors,
      visits: await countRows(db, 'visits', { peer_id, state: 'VISITING' }),
      stored_bytes: (await totalOf(db, peer_id)).bytes,
    });
  }
  return {
    mode: federation.mode,
    host: federation.host,
    fingerprint: await storedFingerprint(db),
    peers,
  };
}

/** Makes a row for one that we have not met. */
async function peerNamed(
  { db, newId }: AdminWork,
  { federation }: Config,
  typed: string,
): Promise<RowOf<'peers'>> {
  const address = readPeerAddress(typed);
  if (!address || address.host === federation.host)
    throw invalid(
      'host',
      'host must be the name or the URL of another instance, such as chat.example.org',
    );
  const { host, url } = address;
  const named = db.selectFrom('peers').selectAll().where('host', '=', host);
  if (!(await named.executeTakeFirst())) {
    const blocked_under = await (await federationLibrary()).blockOver(db, host);
    await db
      .insertInto('peers')
      .values({ id: newId(), host, first_host: host, blocked_under })
      .execute();
  }
  if (url)
    await db
      .updateTable('peers')
      .set({ url })
      .where('host', '=', host)
      .where('public_key', 'is', null)
      .execute();
  return named.executeTakeFirstOrThrow();
}

export async function allowPeer(work: AdminWork, config: Config, typed: string): Promise<string> {
  const { federation } = config;
  // Eludris.toml may have changed since the instance started.
  await spreadBlocks(work, federation);
  const peer = await peerNamed(work, config, typed);
  if (blockCovering(federation.block, peer))
    throw invalid('host', `Eludris.toml blocks ${peer.host}. Take it out of federation.block`);
  if (peer.blocked_under)
    throw invalid(
      'host',
      `The block of ${peer.blocked_under} covers ${peer.host}. Allow that first`,
    );
  await updatePeer(work, peer, { policy: 'ALLOWED' });
  const peers = await spreadBlocks(work, federation);
  const emptying = peers.find((each) => each.removing && blockCovering([peer.host], each));
  if (emptying) throw invalid('host', `The visitors from ${emptying.host} are still being removed`);
  await logAction(work, 'PEER_ALLOW', null, peer.host);
  return peer.host;
}

/** With its subdomains and ports, as in Eludris.toml. */
export async function blockPeer(
  work: AdminWork,
  config: Config,
  typed: string,
  remove?: PeerRemoval,
): Promise<string> {
  const peer = await peerNamed(work, config, typed);
  await updatePeer(work, peer, { policy: 'BLOCKED' });
  await shutOutVisitors(work, peer.id);
  const covered = (await spreadBlocks(work, config.federation))
    .filter((each) => blockCovering([peer.host], each))
    .map(({ id }) => id);
  if (remove)
    await work.db
      .updateTable('peers')
      .set({ removing: remove })
      .where('id', 'in', covered)
      .execute();
  await logAction(
    work,
    'PEER_BLOCK',
    null,
    remove ? `${peer.host}, removing ${remove}` : peer.host,
  );
  return peer.host;
}

/** A token for blocks depends on our key and on its home's. Without `peerId`, ours has changed. */
async function renewTokens(db: Queries, peerId?: Id): Promise<void> {
  const theirs = sql<boolean>`peer_id = ${peerId ?? sql`peer_id`}`;
  await db.updateTable('visitors').set({ block_token: null, digest: null }).where(theirs).execute();
  await db
    .updateTable('blocked_handles')
    .set({ token: null, ask_at: 0, asks: 0 })
    .where('kind', '!=', 'SENT')
    .where(theirs)
    .execute();
}

/** It takes the fingerprint that the operator has seen, as yet another key may have turned up since. */
export async function acceptKey(
  work: AdminWork,
  typed: string,
  fingerprint: string,
): Promise<string> {
  const { findPeer, fingerprintOf } = await federationLibrary();
  const peer = await findPeer(work.db, 'host', readPeerAddress(typed)?.host ?? '');
  if (!peer?.offered_key) throw notFound(`${typed} has shown no new key`);
  if (fingerprintOf(peer.offered_key) !== fingerprint.trim())
    throw invalid(
      'fingerprint',
      `That is not the fingerprint of the key that ${peer.host} has shown`,
    );
  const owner = await findPeer(work.db, 'fingerprint', fingerprint.trim());
  if (owner) throw invalid('fingerprint', `That key is pinned for ${owner.host}`);
  await work.db
    .updateTable('peers')
    .set({
      public_key: peer.offered_key,
      fingerprint: fingerprint.trim(),
      offered_key: null,
      comparisons: peer.comparisons + 1,
    })
    .where('id', '=', peer.id)
    .execute();
  const d = presentVisit({ ...peer, fingerprint: fingerprint.trim() });
  work.emit({ to: [peer.id] }, { op: 'VISIT_UPDATE', d });
  await renewTokens(work.db, peer.id);
  await logAction(work, 'PEER_KEY_ACCEPT', null, peer.host);
  return peer.host;
}

/** The home is told the reason and the text, and not who has reported it. Gives the home's name. */
export async function forwardReport(
  { config, database, peering }: { config: Config; database: Database; peering?: Peering },
  adminId: Id | null,
  id: Id,
): Promise<string> {
  requireFederation(config);
  const report = await database.db
    .selectFrom('reports')
    .leftJoin('visitors', 'visitors.user_id', 'reports.accused_id')
    .leftJoin('peers', 'peers.id', 'visitors.peer_id')
    .select(['reason', 'evidence', 'home_id', 'host as home'])
    .where('reports.id', '=', id)
    .executeTakeFirst();
  if (!report) throw notFound(`There is no open report ${id}`);
  const { reason, evidence, home_id, home } = report;
  if (!home) throw invalid('report', 'This report is not about a visitor');

  const { asOutage, Peering, requireAsPromised } = await federationLibrary();
  try {
    const peers = peering ?? (await Peering.open(config, database));
    const json = { user_id: home_id, reason, evidence: evidence ?? undefined };
    const reply = await peers.call(await peers.find(home), {
      kind: 'link',
      method: 'POST',
      path: '/this/forwarded-reports',
      json,
    });
    requireAsPromised(home, { status: 204 }, reply);
  } catch (error) {
    throw asOutage(error);
  }
  await database.transact((work) =>
    logAction({ ...work, adminId }, 'REPORT_FORWARD', id, `to ${home}`),
  );
  return home;
}

/** For a restored copy, which must never speak for the original. Its visitors leave, and its users visit nobody. */
export async function becomeStranger(db: Queries): Promise<void> {
  await db.updateTable('instance').set({ federation_key: null }).execute();
  await db.deleteFrom('visits').execute();
  await renewTokens(db);
  await db
    .deleteFrom('sessions')
    .where('user_id', 'in', db.selectFrom('visitors').select('user_id'))
    .execute();
  await db.updateTable('visitors').set({ state: 'LEAVING' }).execute();
  await db
    .updateTable('peers')
    .set({ heard_to: null, visited_since: null, behind_since: null, away: 0, comparisons: 0 })
    .execute();
}
