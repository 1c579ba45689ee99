import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { cleanUp, ok, type TestInstance } from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import { startBystander, waitFinding } from './bystander';
import { figure, inTurns, median, ROUNDS, type Finding } from './report';
import { insertRows, newId, queryNumber, seedPeople, seedSphere, type Person } from './seeding';
import { sentence } from './sentences';
import { ENGINES, startOn, type Engine } from './systems';
import { cpuSeconds, residentBytes } from './usage';

const CHANNELS = 20;
const SEARCHES = 40;
const SEEDED_AT_ONCE = 50_000;
const MEGABYTE = 1_000_000;

/** Waits until the instance has indexed the messages that it has now. */
async function indexed(instance: TestInstance): Promise<void> {
  const newest = await queryNumber(instance, 'select max(id) from messages');
  while ((await queryNumber(instance, 'select indexed_to from search_state')) < newest)
    await sleep(500);
}

async function rebuild(instance: TestInstance): Promise<void> {
  await instance.query('update search_state set indexed_to = 0');
  await indexed(instance);
}

/** A sphere whose last two channels are hidden from `reader`. */
async function seedPlace(instance: TestInstance) {
  const sphere_id = newId();
  const people = await seedPeople(instance, 50);
  const [, reader, bot, ...talkers] = people as [Person, Person, Person, ...Person[]];
  await seedSphere(instance, sphere_id, people);
  const hidden = JSON.stringify([{ role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel }]);
  const channels = Array.from({ length: CHANNELS }, (_, position) => ({
    id: newId(),
    type: 'TEXT',
    sphere_id,
    category_id: sphere_id,
    name: `channel-${position}`,
    position,
    overrides: position >= CHANNELS - 2 ? hidden : null,
  }));
  await insertRows(instance, 'channels', channels);
  const token = await reader.token();
  return { sphere_id, channels: channels.map(({ id }) => id), token, reader, bot, talkers };
}

/** Half of the messages are in the first channel, and the others go round all of them. */
async function startArchive(engine: Engine, count: number) {
  const { instance, pids } = await startOn(engine);
  const place = await seedPlace(instance);
  const { sphere_id, channels, token, reader, bot, talkers } = place;
  function messageAt(n: number) {
    const channel = n % 2 === 0 ? 0 : (n >> 1) % CHANNELS;
    const [isFirst, isBot] = [n === 0, n % 7 === 3];
    const extras = [n % 3 === 0 ? 'ping' : 'pong', channel >= CHANNELS - 2 ? 'hush' : ''];
    return {
      id: newId(),
      channel_id: channels[channel] ?? 0,
      author_id: (isFirst ? reader : isBot ? bot : talkers[n % talkers.length])?.id ?? 0,
      content: isFirst ? 'the needle' : isBot ? 'ok' : `${sentence()} ${extras.join(' ')}`,
    };
  }
  // Nothing is indexed until `rebuild`.
  await instance.query(`update search_state set indexed_to = ${Number.MAX_SAFE_INTEGER}`);
  for (let first = 0; first < count; first += SEEDED_AT_ONCE) {
    const rows = Array.from({ length: SEEDED_AT_ONCE }, (_, n) => messageAt(first + n));
    await insertRows(instance, 'messages', rows);
  }

  const [inChannel, inSphere] = [`/channels/${channels[0] ?? 0}`, `/spheres/${sphere_id}`];
  /** Each kind of search, with the number of messages that it must find. */
  const kinds: Record<string, [place: string, query: string, found: number]> = {
    'common words in a channel': [inChannel, 'query=the+to', 50],
    'common words in a sphere': [inSphere, 'query=the+to', 50],
    'a word of the oldest message alone': [inSphere, 'query=needle', 1],
    'common words that never meet': [inSphere, 'query=ping+pong', 0],
    'a prefix of one letter': [inSphere, 'query=t&prefix=true', 50],
    'a prefix of three letters': [inSphere, 'query=con&prefix=true', 50],
    'a common prefix that a busy author never used': [
      inSphere,
      `query=t&prefix=true&author_id=${bot.id}`,
      0,
    ],
    'a common word by the author of one message': [inSphere, `query=the&author_id=${reader.id}`, 1],
    'a word that is common in hidden channels alone': [inSphere, 'query=hush', 0],
  };
  async function find(kind: string): Promise<void> {
    const [path, query, expected] = kinds[kind] ?? [];
    const found = await ok<unknown[]>(
      instance.api.get(`${path ?? ''}/search?${query ?? ''}`, { authorization: token }),
    );
    if (found.length !== expected) throw new Error(`Found ${found.length} for ${kind}`);
  }
  return { instance, pids, kinds: Object.keys(kinds), find };
}

/** CPU time is that of all the servers, the database included. */
export async function* search(): AsyncIterable<Finding> {
  for (const engine of ENGINES) {
    const [small, large] = await Promise.all([
      startArchive(engine, 50_000),
      startArchive(engine, 500_000),
    ]);
    await rebuild(small.instance);
    const watch = await startBystander(large.instance);
    const cpuBefore = cpuSeconds(large.pids);
    const rebuilding = await watch(() => rebuild(large.instance));
    const cpu = figure(cpuSeconds(large.pids) - cpuBefore);
    yield {
      ...waitFinding(`Indexing 500,000 messages anew, ${engine}`, [rebuilding]),
      detail: `done in ${figure(rebuilding.seconds)} s, with ${cpu} CPU s of all servers`,
    };

    for (const kind of large.kinds) {
      for (let n = 0; n < SEARCHES / 2; n++)
        await Promise.all([small.find(kind), large.find(kind)]);
      const costs = await inTurns([small, large], async ({ pids, find }) => {
        const before = cpuSeconds(pids);
        for (let n = 0; n < SEARCHES; n++) await find(kind);
        return ((cpuSeconds(pids) - before) * 1000) / SEARCHES;
      });
      const [value = NaN, ours = NaN] = costs.map(median);
      yield {
        work: `Search of 500,000 messages for ${kind}, ${engine}`,
        unit: 'CPU ms of all servers',
        ours,
        peer: { name: 'of 50,000', value },
        // The others must look through the whole index, which takes a little longer as it grows.
        target: kind.startsWith('common words in') ? { atMost: 2 } : { atMost: 4 },
        rounds: ROUNDS,
      };
    }

    const searchAllKinds = async () => {
      for (const kind of large.kinds) await large.find(kind);
    };
    const [rounds = []] = await inTurns([large], () =>
      watch(() => Promise.all(Array.from({ length: 10 }, searchAllKinds))),
    );
    yield waitFinding(`Ten clients at once make each of those searches, ${engine}`, rounds);
    await cleanUp();
  }
}

/** Gives the length of a reply, and takes none of it for the first `pauseMs`. */
function download(url: string, authorization: string, pauseMs: number): Promise<number> {
  return new Promise((resolve, reject) => {
    get(url, { headers: { authorization } }, (response) => {
      let bytes = 0;
      response.on('error', reject).on('end', () => resolve(bytes));
      setTimeout(() => response.on('data', (chunk: Buffer) => (bytes += chunk.length)), pauseMs);
    }).on('error', reject);
  });
}

/** Ten embeds of 8,192 characters that each take six bytes in JSON. */
const LARGEST_EMBEDS = JSON.stringify(
  Array<object>(10).fill({ type: 'CUSTOM', content: `big ${'\u0001'.repeat(8188)}` }),
);

/** Oprish's peak, against what it takes just after a start. On SQLite it holds the database too. */
export async function* largePages(): AsyncIterable<Finding> {
  for (const engine of ENGINES) {
    const { instance } = await startOn(engine);
    const user = await instance.signUp();
    const { general } = await user.createSphere();
    // Not sent, as a gateway would keep their events, and be far from rest.
    const message = { channel_id: general, author_id: user.id, embeds: LARGEST_EMBEDS };
    for (let n = 0; n < 200; n += 10)
      await insertRows(
        instance,
        'messages',
        Array.from({ length: 10 }, () => ({ id: newId(), ...message })),
      );
    await indexed(instance);
    const channel = `${instance.api.url}/channels/${general}`;

    for (const [what, url, megabytes] of [
      ['a page of 200 messages', `${channel}/messages?limit=200`, 98],
      ['100 search results', `${channel}/search?query=big&limit=100`, 49],
    ] as const) {
      const growths = [];
      let [rest, cpu] = [0, 0];
      for (let round = 0; round < ROUNDS; round++) {
        await instance.restart();
        await ok(user.get(`/channels/${general}/messages?before=1`));
        const { pid } = instance.processes.oprish;
        [rest, cpu] = [residentBytes(pid), -cpuSeconds([pid])];
        const sizes = await Promise.all(
          [0, 0, 0, 1000, 2000].map((pauseMs) => download(url, user.token, pauseMs)),
        );
        if (sizes.some((size) => size < megabytes * MEGABYTE)) throw new Error('A page is short');
        cpu += cpuSeconds([pid]);
        growths.push((residentBytes(pid, 'VmHWM') - rest) / MEGABYTE);
      }
      yield {
        work: `Five readers, two of them slow, of ${what} at the embed limits (${megabytes} MB), ${engine}`,
        unit: "MB more at Oprish's peak",
        ours: Math.max(...growths),
        detail: `${figure(rest / MEGABYTE)} MB at rest, ${figure(cpu)} CPU s`,
        target: { atMost: 200 },
        rounds: ROUNDS,
        isWorst: true,
      };
    }
    await cleanUp();
  }
}
