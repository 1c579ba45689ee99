import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, freePort, type TestInstance } from '@eludris/testing';
import { untilIndexed } from './background';
import { seedBig, type BigSphere } from './big';
import { startBystander, waitFinding } from './bystander';
import { sendFor, type Load } from './load';
import { connectPeople, request } from './members';
import { figure, inTurns, median } from './report';
import { seedPeople, type Person } from './seeding';
import { onBothEngines } from './stage';
import { SETTINGS, startOn, startPeer, type Engine } from './systems';

const ROUND_TRIP_MS = 50;
const VISITORS = 1000;
const SENDERS = 32;
const ROUND_SECONDS = 3;
const RATE_ROUNDS = 5;
const PROBES = 40;

/** Other instances reach it through a link that takes a round trip. */
async function startFar(engine: Engine): Promise<{ instance: TestInstance; url: string }> {
  const OPRISH_PORT = `${await freePort()}`;
  const { url } = await startPeer('far-link', OPRISH_PORT, `${ROUND_TRIP_MS}`);
  const federating = { federation: { mode: 'open' }, outbound: { allow: ['127.0.0.1'] } };
  const settings = { ...SETTINGS, ...federating, oprish: { url } };
  return { url, instance: (await startOn(engine, { OPRISH_PORT }, settings)).instance };
}

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

async function loadOn({ oprish }: TestInstance, { crowd, open }: BigSphere): Promise<Load> {
  const senders = crowd
    .slice(0, SENDERS)
    .map(async (person, n) => ({ token: await person.token(), channel: open[n % 8] ?? 0 }));
  return { url: oprish.url, senders: await Promise.all(senders) };
}

/** Counts the messages that one visitor is given. */
async function listen(instance: TestInstance, person: Person) {
  const ear: { count: number; onMessage?: (frame: string) => void } = { count: 0 };
  await connectPeople(instance, [person], 'members=lazy', (bytes, start, end) => {
    const frame = bytes.toString('latin1', start, end);
    if (frame.includes('"op":"RESYNC"')) throw new Error('A visitor was told to start afresh');
    if (!frame.includes('"op":"MESSAGE_CREATE"')) return;
    ear.count++;
    ear.onMessage?.(frame);
  });
  return ear;
}

/** Big is on the host. Both instances, and the load, share this machine's cores. */
export const federation = onBothEngines(async function* (engine) {
  const [host, home] = [await startFar(engine), await startFar(engine)];
  const { instance: lone } = await startOn(engine);
  const big = await seedBig(host.instance);
  const [load, loneLoad] = [
    await loadOn(host.instance, big),
    await loadOn(lone, await seedBig(lone)),
  ];

  const visitors = await seedPeople(home.instance, VISITORS);
  const relayed = (person: Person, method: string, path: string, body?: object) =>
    request(home.instance, person, method, `/external/${new URL(host.url).host}${path}`, body);
  const waiting = [...visitors];
  const keepJoining = async () => {
    for (let person; (person = waiting.pop());)
      await relayed(person, 'GET', `/spheres/${big.id}/join?members=lazy`);
  };
  const [watchHost, watchHome] = [
    await startBystander(host.instance),
    await startBystander(home.instance),
  ];
  const joining = await watchHost(() => Promise.all(Array.from({ length: 20 }, keepJoining)));
  yield waitFinding(`Big: ${VISITORS} visitors join, 20 at a time`, [joining]);

  const [speaker, listener] = visitors as [Person, Person];
  const ear = await listen(home.instance, listener);
  const flood = async () => {
    const [before, started] = [ear.count, performance.now()];
    const { count } = await sendFor(load, ROUND_SECONDS);
    await eventually(() => {
      if (ear.count - before !== count) throw new Error(`${ear.count - before} of ${count} heard`);
    });
    return (count * 1000) / (performance.now() - started);
  };
  const alone = async () => (await sendFor(loneLoad, ROUND_SECONDS)).perSecond;
  const rates = await inTurns(
    [flood, alone],
    (measure) => measure().finally(() => Promise.all([host.instance, lone].map(untilIndexed))),
    RATE_ROUNDS + 1,
  );
  // The first round warms up.
  const [ours = NaN, value = NaN] = rates.map((rounds) => median(rounds.slice(1)));
  yield {
    work: `Messages from ${SENDERS} members of Big, until a visitor ${ROUND_TRIP_MS} ms away has the last`,
    unit: 'a second',
    ours,
    peer: { name: 'stored with federation off', value },
    target: { atLeast: 0.5 },
    rounds: RATE_ROUNDS,
  };
  yield waitFinding("At the visitors' home meanwhile", [await watchHome(flood)]);
  yield {
    work: `Times that a message crosses, for ${VISITORS} visitors`,
    unit: 'times',
    ours: Number(await (await fetch(`${home.url}/count`)).text()) / ear.count,
    target: { atMost: 1 },
    rounds: 1,
  };

  // A message may just miss a batch only if one is always on its way.
  const path = `/channels/${big.open[0] ?? 0}/messages`;
  const chatter = setInterval(
    () => void request(host.instance, big.owner, 'POST', path, { content: 'Chatter' }),
    ROUND_TRIP_MS / 3,
  );
  const [times, pings] = [[] as number[], [] as number[]];
  for (let n = 0; n <= PROBES; n++) {
    const content = `Probe ${n}.`;
    const heard = new Promise(
      (done) => (ear.onMessage = (all) => all.includes(content) && done(0)),
    );
    times.push(
      await timed(() => Promise.all([heard, relayed(speaker, 'POST', path, { content })])),
    );
    pings.push(await timed(async () => (await fetch(`${host.url}/.well-known/eludris`)).text()));
    await sleep(n);
  }
  clearInterval(chatter);
  // The first also has the home compile its checks.
  const first = times.shift() ?? NaN;
  yield {
    work: "A visitor's message to another visitor, in a busy channel",
    unit: 'ms',
    ours: Math.max(...times),
    peer: { name: 'a round trip', value: median(pings) },
    detail: `${figure(median(times))} ms in the median, and ${figure(first)} ms for a process's first`,
    target: { atMost: 3 },
    rounds: PROBES,
    isWorst: true,
  };
});
