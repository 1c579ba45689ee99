/** A block of a name covers other peers too. Each peer's row says so, and a request reads only that. */
import { presentVisit } from '@eludris/chat';
import type { FederationSettings } from '@eludris/config';
import type { RowOf, Work } from '@eludris/db';
import { blockCovering, namesCovering, type Id } from '@eludris/todel';
import { endSessions } from '../accounts/sessions';

/** That also stops their requests that are under way, and their calls. */
export async function shutOutVisitors(work: Work, peerId: Id): Promise<void> {
  const sessions = await work.db
    .selectFrom('visitors')
    .innerJoin('sessions', 'sessions.user_id', 'visitors.user_id')
    .select('sessions.id')
    .where('peer_id', '=', peerId)
    .execute();
  await endSessions(
    work,
    sessions.map(({ id }) => id),
  );
}

export async function updatePeer(
  { db, emit }: Work,
  peer: RowOf<'peers'>,
  changes: Partial<Pick<RowOf<'peers'>, 'policy' | 'blocked_under'>>,
): Promise<void> {
  await db.updateTable('peers').set(changes).where('id', '=', peer.id).execute();
  emit({ to: [peer.id] }, { op: 'VISIT_UPDATE', d: presentVisit({ ...peer, ...changes }) });
}

/** Run it at each start and after each decision. Gives all peers, as they were before. */
export async function spreadBlocks(
  work: Work,
  { block }: FederationSettings,
): Promise<RowOf<'peers'>[]> {
  const peers = await work.db.selectFrom('peers').selectAll().orderBy('host').execute();
  const inToml = new Set(block);
  const byCommand = new Set(
    peers.flatMap(({ host, policy }) => (policy === 'BLOCKED' ? host : [])),
  );
  for (const peer of peers) {
    // Not one that its own block covers, or neither of the two could be lifted.
    const isOthers = (host: string) =>
      byCommand.has(host) && (peer.policy !== 'BLOCKED' || !blockCovering([peer.host], { host }));
    const names = namesCovering(peer);
    const blocked_under = names.find((name) => inToml.has(name)) ?? names.find(isOthers) ?? null;
    if (blocked_under === peer.blocked_under) continue;
    await updatePeer(work, peer, { blocked_under });
    if (blocked_under) await shutOutVisitors(work, peer.id);
  }
  return peers;
}
