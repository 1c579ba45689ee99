import { setTimeout as sleep } from 'node:timers/promises';
import { populate } from './population';
import { connectAll, withResolvers, type RawClient } from './raw-client';
import { inTurns, median, ROUNDS, type Finding } from './report';
import { deployEludris, eludrisLobby, expectOk, nchan, socketIo, type System } from './systems';
import { cpuSeconds } from './usage';

const CLIENTS = 1000;
const WARM_UP_MESSAGES = 5000;
/** One round's ratio can be off by more than the distance to the target. */
const STEADY_ROUNDS = 9;
const DEADLINE_MS = 180_000;

/** Each message carries its number behind this byte, which no other payload holds. */
const MARK = '^'.charCodeAt(0);
const contentOf = (n: number): string =>
  `^${`${n}`.padStart(5, '0')} Has anyone seen the keys to the shed?`;

/** Resolves when every client has had each of `count` messages exactly once. */
function expectAll(
  clients: RawClient[],
  count: number,
  onDelivery?: (n: number) => void,
): Promise<void> {
  const { promise, resolve, reject } = withResolvers();
  let missing = clients.length * count;
  for (const client of clients) {
    const seen = new Uint8Array(count);
    client.onFrame = (bytes, start, end) => {
      const at = bytes.indexOf(MARK, start);
      if (at < 0 || at >= end) return;
      let n = 0;
      for (let digit = 1; digit <= 5; digit++) n = n * 10 + (bytes[at + digit] ?? 0) - 48;
      if (seen[n] !== 0) return reject(new Error(`Message ${n} came twice, or was never sent`));
      seen[n] = 1;
      onDelivery?.(n);
      if (--missing === 0) resolve();
    };
  }
  const timer = setTimeout(
    () => reject(new Error(`${missing} deliveries never came`)),
    DEADLINE_MS,
  );
  return promise.finally(() => clearTimeout(timer));
}

interface Audience {
  system: System;
  clients: RawClient[];
}

async function publishAll(system: System, count: number): Promise<void> {
  let next = 0;
  const sender = async (_: unknown, number: number) => {
    while (next < count) await system.publish(contentOf(next++), number);
  };
  await Promise.all(Array.from({ length: 32 }, sender));
}

async function burst({ system, clients }: Audience, count = 2000): Promise<number> {
  const started = performance.now();
  await Promise.all([expectAll(clients, count), publishAll(system, count)]);
  return (count * clients.length) / ((performance.now() - started) / 1000);
}

async function gather(system: System): Promise<Audience> {
  // A server that has been up for a while has compiled its hot paths. Nobody hears these.
  await publishAll(system, WARM_UP_MESSAGES);
  const audience = {
    system,
    clients: await connectAll(Array.from({ length: CLIENTS }, (_, n) => system.endpoint(n))),
  };
  // Nchan does not say when a subscription is in place. The short burst warms everyone up alike.
  await sleep(500);
  await burst(audience, 200);
  return audience;
}

async function withAudiences<Result>(
  systems: System[],
  measure: (audience: Audience) => Promise<Result>,
  rounds = ROUNDS,
): Promise<Result[][]> {
  const audiences = [];
  for (const system of systems) audiences.push(await gather(system));
  const results = await inTurns(audiences, measure, rounds);
  for (const { clients } of audiences) clients.forEach((client) => client.close());
  return results;
}

async function eludrisSphere(): Promise<System> {
  const { instance, pids } = await deployEludris();
  const { tokens, channels } = await populate(instance, CLIENTS, CLIENTS);
  return {
    name: 'Eludris',
    pids,
    gatewayPid: instance.processes.pandemonium.pid,
    endpoint: (n) => ({
      url: `${instance.pandemonium.url}/v0.4?token=${tokens[n] ?? ''}`,
      readyAt: '{"op":"AUTHENTICATED"',
    }),
    publish: (content, sender) =>
      expectOk(
        instance.api.post(
          `/channels/${channels[0] ?? 0}/messages`,
          { content },
          { authorization: tokens[sender] ?? '' },
        ),
      ),
  };
}

export async function* bursts(): AsyncIterable<Finding> {
  const systems = [await eludrisLobby(), await eludrisSphere(), await nchan(), await socketIo()];
  const [lobby = NaN, stored = NaN, ofNchan = NaN, ofSocketIo = NaN] = (
    await withAudiences(systems, burst)
  ).map(median);
  const measure = { unit: 'deliveries/s', rounds: ROUNDS };
  const peer = { name: 'Nchan', value: ofNchan };
  yield { work: 'Lobby burst', ...measure, ours: lobby, peer, target: { atLeast: 4 } };
  yield {
    work: 'Lobby burst',
    ...measure,
    ours: lobby,
    peer: { name: 'Socket.IO', value: ofSocketIo },
  };
  yield {
    work: 'Burst of stored messages in a sphere',
    ...measure,
    ours: stored,
    peer,
    target: { atLeast: 1 },
  };
}

async function trickle({ system, clients }: Audience) {
  const [perSecond, count] = [30, 180];
  const sentAt = new Float64Array(count);
  const latencies = new Float64Array(count * clients.length);
  let delivered = 0;
  const pending: Promise<unknown>[] = [
    expectAll(
      clients,
      count,
      (n) => (latencies[delivered++] = performance.now() - (sentAt[n] ?? NaN)),
    ),
  ];
  const gatewayBefore = cpuSeconds([system.gatewayPid]);
  const [cpuBefore, started] = [cpuSeconds(system.pids), performance.now()];
  for (let n = 0; n < count; n++) {
    await sleep(started + (n * 1000) / perSecond - performance.now());
    sentAt[n] = performance.now();
    pending.push(system.publish(contentOf(n), 0));
  }
  await Promise.all(pending);
  return {
    perCpuSecond: delivered / (cpuSeconds(system.pids) - cpuBefore),
    perGatewaySecond: delivered / (cpuSeconds([system.gatewayPid]) - gatewayBefore),
    p99: latencies.sort()[Math.floor(delivered * 0.99)] ?? NaN,
  };
}

export async function* steady(): AsyncIterable<Finding> {
  const systems = [await eludrisLobby(), await nchan(), await socketIo()];
  const results = await withAudiences(systems, trickle, STEADY_ROUNDS);
  const measures = [
    {
      key: 'perCpuSecond',
      work: 'Steady lobby messages, efficiency',
      unit: 'deliveries per CPU second',
      target: { atLeast: 0.85 },
    },
    {
      key: 'perGatewaySecond',
      work: 'Steady lobby messages, the process with the sockets alone',
      unit: 'deliveries per CPU second',
      target: undefined,
    },
    { key: 'p99', work: 'Steady lobby messages, p99 latency', unit: 'ms', target: { atMost: 1.5 } },
  ] as const;
  for (const { key, target, work, unit } of measures) {
    const measure = { work, unit, rounds: STEADY_ROUNDS };
    const [ours = NaN, ofNchan = NaN, ofSocketIo = NaN] = results.map((rounds) =>
      median(rounds.map((round) => round[key])),
    );
    yield { ...measure, ours, peer: { name: 'Nchan', value: ofNchan }, target };
    yield { ...measure, ours, peer: { name: 'Socket.IO', value: ofSocketIo } };
  }
}
