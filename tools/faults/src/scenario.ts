import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, HttpClient, ok, onCleanUp, type TestServer } from '@eludris/testing';
import { RESYNC, violationsIn } from './checker';
import { historyOf, Listener, Senders, until } from './clients';
import { startCluster, type Cluster } from './cluster';
import { pickerFor, type Pick } from './plan';

interface Stage extends Cluster {
  listeners: Listener[];
  pick: Pick;
  /** Resolves when this many more messages have been acknowledged, or attempts have failed. */
  more(what: 'acknowledged' | 'failures', count: number): Promise<void>;
}

async function kill(server: TestServer, whileDown: () => Promise<void>): Promise<void> {
  await server.stop('SIGKILL');
  await whileDown();
  await server.start();
}

async function pause({ process }: TestServer, whilePaused: () => Promise<void>): Promise<void> {
  process.signal('SIGSTOP');
  await whilePaused().finally(() => process.signal('SIGCONT'));
}

/** Each lasts until its effect has been seen, and then undoes itself. */
export const FAULTS: Record<string, (stage: Stage) => Promise<void>> = {
  killOprish: (stage) => kill(stage.pick(stage.oprish), () => stage.more('failures', 5)),
  killGateway: (stage) => kill(stage.pick(stage.pandemonium), () => stage.more('acknowledged', 20)),
  restartRedis: (stage) => kill(stage.redis, () => stage.more('failures', 10)),
  pauseRedis: (stage) => pause(stage.redis, () => stage.more('failures', 10)),
  restartMariaDb: (stage) => kill(stage.mariadb, () => stage.more('failures', 10)),
  pauseMariaDb: (stage) => pause(stage.mariadb, () => stage.more('failures', 10)),
  blackHoleSubscribers: (stage) => Promise.resolve(stage.subscriberLink.blackHole()),
  cutSockets: (stage) => Promise.resolve(stage.listeners.forEach((listener) => listener.cut())),
};

export interface Plan {
  seed: number;
  /** In each round, every one of `faults` strikes once. */
  rounds: number;
  faults?: string[];
  takesReplay?: boolean;
}

export async function runFaults({
  seed,
  rounds,
  faults = Object.keys(FAULTS),
  takesReplay = true,
}: Plan): Promise<{
  violations: string[];
  acknowledged: number;
  refused: number;
  resyncs: number;
}> {
  const cluster = await startCluster();
  const [pick, clientsPick] = [pickerFor(seed), pickerFor(seed + 1)];
  const [owner, member] = [await cluster.instance.signUp(), await cluster.instance.signUp()];
  const path = `/channels/${(await owner.createSphere({}, member)).general}/messages`;

  const gateways = cluster.pandemonium.map(({ url }) => `${url.replace('http', 'ws')}/v0.4`);
  const listeners = [owner, member, owner, member, owner, member].map(
    ({ token }) => new Listener(gateways, token, clientsPick, takesReplay),
  );
  onCleanUp(() => listeners.forEach((listener) => listener.stop()));
  await until(() => listeners.every(({ cursor }) => cursor), 'the listeners');

  const servers = cluster.oprish.map(
    ({ url }) => new HttpClient(`${url}/v0.4`, { authorization: owner.token }),
  );
  const senders = new Senders(servers, path, clientsPick, 4);
  onCleanUp(() => senders.stop());
  const more: Stage['more'] = (what, count) => {
    const read = () => (what === 'failures' ? senders.failures : senders.acknowledged.length);
    const target = read() + count;
    return until(() => read() >= target, `more ${what}`);
  };

  for (let round = 0; round < rounds; round++) {
    for (let left = faults; left.length > 0;) {
      const name = pick(left);
      left = left.filter((other) => other !== name);
      await more('acknowledged', 40);
      await FAULTS[name]?.({ ...cluster, listeners, pick, more });
    }
  }
  await more('acknowledged', 100);
  await senders.stop();
  for (const { url } of [...cluster.oprish, ...cluster.pandemonium])
    await eventually(() => ok(new HttpClient(url).get('/health')));

  // The last word is repeated, as a listener that is told to start afresh just then misses it.
  await eventually(async () => {
    await senders.send(`end${senders.acknowledged.length}`);
    const hasEnded = ({ heard }: Listener) => heard.at(-1) === senders.acknowledged.at(-1);
    await sleep(200);
    if (!listeners.every(hasEnded)) throw new Error('A listener has stopped hearing');
  });

  const { acknowledged, refused, surprises } = senders;
  const heard = listeners.map((listener) => listener.heard);
  return {
    violations: [
      ...surprises,
      ...violationsIn({
        stored: await historyOf(owner, path),
        acknowledged,
        refused,
        listeners: heard,
      }),
    ],
    acknowledged: acknowledged.length,
    refused: refused.length,
    resyncs: heard.flat().filter((item) => item === RESYNC).length,
  };
}
