import { setTimeout as sleep } from 'node:timers/promises';
import type { Config } from '@eludris/config';
import * as operator from '@eludris/oprish/operator';
import { formatBytes, type PeerRemoval } from '@eludris/todel';
import { printJson, printTable, type ListOptions } from './listing';
import { withInstance } from './open-instance';
import { print } from './output';

/** SQLite gives its lock to whoever asks first, not to who has waited. */
const REST_MS = 10;

export const listPeers = ({ json }: ListOptions): Promise<void> =>
  withInstance(async ({ config, database }) => {
    const report = await operator.reportOnPeers(database.db, config);
    if (json) return printJson(report);
    const { mode, host, fingerprint, peers } = report;
    print(
      `This is ${host}, with federation.mode = "${mode}". Its key: ${fingerprint ?? 'none yet'}`,
    );
    if (peers.length === 0) return print('It knows no other instance.');
    printTable(
      ['host', 'standing', 'link', 'visitors', 'visits', 'stored', 'key'],
      peers.map((peer) => [
        peer.host,
        peer.standing.toLowerCase(),
        [peer.away && 'away', peer.lag > 0 && `${Math.round(peer.lag / 1000)} s behind`]
          .filter(Boolean)
          .join(', ') || 'no lag',
        ...[
          peer.visitors,
          peer.visits,
          formatBytes(peer.stored_bytes),
          peer.fingerprint ?? 'not met',
        ],
      ]),
    );
    for (const { host: changed, offered_fingerprint: offered } of peers)
      if (offered)
        print(
          `${changed} has shown a new key, ${offered}. Ask its operator before you use accept-key.`,
        );
  });

const decide = (
  change: (work: operator.AdminWork, config: Config) => Promise<string>,
): Promise<void> =>
  withInstance(async ({ config, database }) => {
    print(await operator.asOperator(database, (work) => change(work, config)));
    if (config.federation.mode === 'off')
      print('That counts once federation.mode in Eludris.toml is not "off".');
    // To the end of the marks, as no Oprish may be running. The next one does the rest.
    while (await operator.removePeersVisitors(database)) await sleep(REST_MS);
  });

export const allowPeer = (host: string): Promise<void> =>
  decide(async (work, config) => `Allowed ${await operator.allowPeer(work, config, host)}`);

export const blockPeer = (host: string, remove: PeerRemoval | undefined): Promise<void> =>
  decide(async (work, config) => `Blocked ${await operator.blockPeer(work, config, host, remove)}`);

export const acceptKey = (host: string, fingerprint: string): Promise<void> =>
  decide(
    async (work) => `Accepted the new key of ${await operator.acceptKey(work, host, fingerprint)}`,
  );
