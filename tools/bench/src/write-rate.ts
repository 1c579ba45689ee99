import { cleanUp, eventually, type TestInstance } from '@eludris/testing';
import { untilIndexed } from './background';
import { seedBig } from './big';
import { sendFor, type Load, type Sender } from './load';
import { connectPeople, isOp } from './members';
import { figure, inTurns, median, ROUNDS, type Finding } from './report';
import { queryNumber } from './seeding';
import { roundTrips, startSlowLink } from './slow-link';
import { startOn, startPeer, type Engine } from './systems';

const SENDERS = 32;
const CHANNELS = 8;
const ROUND_SECONDS = 3;
/** The size of the peer's pool, and of ours. */
const CONNECTIONS = 10;

const WORK = `Stored messages from ${SENDERS} members of Big`;
const KEYED = `${WORK}, each with an Idempotency-Key`;

interface Rate {
  perSecond: number;
  indexingSeconds: number;
}
type Figure = Omit<Finding, 'work'>;

interface Contender extends Load {
  table: 'messages' | 'plain_messages';
}

interface Arena {
  instance: TestInstance;
  senders: Sender[];
  /** How many messages the one connected member has heard. */
  heard(): number;
}

async function prepare(engine: Engine): Promise<Arena> {
  const { instance } = await startOn(engine);
  const { crowd, open, witness } = await seedBig(instance);
  let heard = 0;
  await connectPeople(instance, [witness], 'members=lazy', (bytes, start) => {
    if (isOp('MESSAGE_CREATE', bytes, start)) heard++;
  });
  const senders = crowd
    .slice(0, SENDERS)
    .map(async (person, n) => ({ token: await person.token(), channel: open[n % CHANNELS] ?? 0 }));
  return { instance, senders: await Promise.all(senders), heard: () => heard };
}

/** Counts only if every message that was acknowledged is stored, and if ours, delivered. */
async function rateOf(arena: Arena, contender: Contender): Promise<Rate> {
  const { instance } = arena;
  const { table } = contender;
  const lastId = await queryNumber(instance, `select max(id) from ${table}`);
  const heardBefore = arena.heard();
  const { count, perSecond } = await sendFor(contender, ROUND_SECONDS);
  // Indexing that is left over must not slow the next contender down.
  const ended = performance.now();
  await untilIndexed(instance);
  const indexingSeconds = (performance.now() - ended) / 1000;
  const stored = await queryNumber(instance, `select count(*) from ${table} where id > ${lastId}`);
  if (stored !== count)
    throw new Error(`${count} messages were acknowledged, and ${stored} stored`);
  await eventually(() => {
    const heard = arena.heard() - heardBefore;
    if (table === 'messages' && heard !== count) throw new Error(`${heard} of ${count} were heard`);
  });
  return { perSecond, indexingSeconds };
}

/** The rates of our Oprish without keys and with them, and of the peer if there is one. */
async function race(arena: Arena, url: string, peerUrl?: string): Promise<Figure[]> {
  const { senders } = arena;
  const contenders: Contender[] = [
    { url, senders, table: 'messages' },
    { url, senders, table: 'messages', hasKeys: true },
  ];
  if (peerUrl) contenders.push({ url: peerUrl, senders, table: 'plain_messages' });
  // A server that has been up for a while has compiled its hot paths.
  for (const contender of contenders) await rateOf(arena, contender);
  const results = await inTurns(contenders, (contender) => rateOf(arena, contender));
  return results.map((rounds) => ({
    unit: 'a second',
    ours: median(rounds.map(({ perSecond }) => perSecond)),
    detail: `all searchable ${figure(median(rounds.map((round) => round.indexingSeconds)))} s after a round of ${ROUND_SECONDS} s`,
    rounds: ROUNDS,
  }));
}

async function* againstExpress(arena: Arena, where: string, url: string, databaseUrl: string) {
  const express = await startPeer('express-insert', databaseUrl);
  const [plain, keyed, ofExpress] = (await race(arena, url, express.url)) as [
    Figure,
    Figure,
    Figure,
  ];
  const peer = { name: 'Express with one INSERT', value: ofExpress.ours };
  yield { ...plain, work: `${WORK}, ${where}`, peer, target: { atLeast: 0.5 } };
  yield { ...keyed, work: `${KEYED}, ${where}`, peer };
  return peer.value;
}

/** Shows that the link adds what it should, and that it is not what holds the peer back. */
async function* checkLink(near: string, far: string, peerRate: number): AsyncIterable<Finding> {
  const added = async (atOnce: number) =>
    (await roundTrips(far, atOnce)).ms - (await roundTrips(near, atOnce)).ms;
  yield {
    work: 'What the slow link adds to a round trip',
    unit: 'ms',
    ours: await added(1),
    detail: `${figure(await added(CONNECTIONS))} ms with ${CONNECTIONS} connections busy`,
    target: { atLeast: 0.95 },
    rounds: 1,
  };
  yield {
    work: `What the slow link can carry on ${SENDERS} connections`,
    unit: 'round trips a second',
    ours: (await roundTrips(far, SENDERS)).perSecond,
    peer: { name: 'Express used', value: peerRate },
    target: { atLeast: 2 },
    rounds: 1,
  };
}

export async function* writeRate(): AsyncIterable<Finding> {
  const deployed = await prepare('MariaDB');
  const { instance } = deployed;
  const near = instance.env.DATABASE_URL ?? '';
  yield* againstExpress(deployed, 'MariaDB', instance.oprish.url, near);

  const far = await startSlowLink(near);
  await instance.processes.oprish.stop();
  const { url } = await instance.addReplica('oprish', { DATABASE_URL: far });
  const peerRate = yield* againstExpress(deployed, 'MariaDB 1 ms away', url, far);
  yield* checkLink(near, far, peerRate);
  await cleanUp();

  const embedded = await prepare('SQLite');
  const [plain, keyed] = (await race(embedded, embedded.instance.oprish.url)) as [Figure, Figure];
  yield { ...plain, work: `${WORK}, SQLite` };
  yield { ...keyed, work: `${KEYED}, SQLite` };
}
