import {
  createDatabase,
  eventually,
  startInstance,
  startMariaDb,
  type TestInstance,
  type TestUser,
} from '@eludris/testing';
import { populate } from './population';
import { inTurns, median, ROUNDS, type Finding } from './report';
import { numbersTo } from './seeding';
import { deployEludris, expectOk, SETTINGS } from './systems';
import { cpuSeconds } from './usage';

export async function channelWith(
  instance: TestInstance,
  messages: number,
): Promise<{ user: TestUser; general: number; path: string; messages: number }> {
  const user = await instance.signUp();
  const { general } = await user.createSphere();
  // Nobody searches these, and indexing them would take a core during the measurement.
  await instance.query(`update search_state set indexed_to = ${messages}`);
  await instance.query(
    `insert into messages (id, channel_id, author_id, content, reference_id)
      select seq, ${general}, ${user.id}, 'Has anyone seen the keys to the shed?', case when seq % 10 = 0 then seq - 5 end from ${numbersTo(instance, messages)}`,
  );
  return { user, general, path: `/channels/${general}/messages`, messages };
}

/** The median time for a page, taken from all over the history. */
async function pageMs({
  user,
  path,
  messages,
}: {
  user: TestUser;
  path: string;
  messages: number;
}): Promise<number> {
  const times = [];
  for (let n = 1; n <= 300; n++) {
    const started = performance.now();
    const { body } = await user.get(`${path}?before=${Math.floor((messages * n) / 300)}`);
    if ((body as unknown[]).length !== 50) throw new Error('A page is not full');
    times.push(performance.now() - started);
  }
  return median(times);
}

export async function* history(): AsyncIterable<Finding> {
  const mariadb = await startMariaDb();
  for (const engine of ['SQLite', 'MariaDB']) {
    const channels = [];
    for (const messages of [100_000, 1_000_000]) {
      const deployed = engine === 'MariaDB';
      const env = deployed ? { DATABASE_URL: await createDatabase(mariadb.url) } : undefined;
      channels.push(
        await channelWith(
          await startInstance({ deployed, env, settings: SETTINGS, services: ['oprish'] }),
          messages,
        ),
      );
    }
    const [value = NaN, ours = NaN] = (await inTurns(channels, pageMs)).map(median);
    yield {
      work: `History page at 1,000,000 messages, ${engine}`,
      unit: 'ms',
      ours,
      peer: { name: 'at 100,000', value },
      target: { atMost: 1.5 },
      rounds: ROUNDS,
    };
  }
}

export async function* sphereSize(): AsyncIterable<Finding> {
  const { instance } = await deployEludris();
  const spheres = [await populate(instance, 10, 10), await populate(instance, 10_000, 10_000)];
  const sendCosts = await inTurns(
    spheres,
    async ({ tokens: [, authorization = ''], channels: [channel = 0] }) => {
      const [count, pids] = [600, [instance.processes.oprish.pid]];
      const before = cpuSeconds(pids);
      for (let n = 0; n < count; n++)
        await expectOk(
          instance.api.post(`/channels/${channel}/messages`, { content: 'x' }, { authorization }),
        );
      return ((cpuSeconds(pids) - before) * 1000) / count;
    },
  );
  const [value = NaN, ours = NaN] = sendCosts.map(median);
  yield {
    work: 'Sending in a sphere of 10,000',
    unit: 'Oprish CPU ms',
    ours,
    peer: { name: 'of 10', value },
    target: { atMost: 1.2 },
    rounds: ROUNDS,
  };

  const connectTimes = await inTurns(spheres, async ({ tokens: [token = ''] }) => {
    const times = [];
    for (let n = 0; n < 100; n++) {
      const started = performance.now();
      const client = await instance.openGateway(`/v0.4?members=lazy&token=${token}`);
      await client.next('AUTHENTICATED');
      times.push(performance.now() - started);
      client.socket.close();
    }
    return median(times);
  });
  const [small = NaN, large = NaN] = connectTimes.map(median);
  yield {
    work: 'Connecting with lazy members to a sphere of 10,000',
    unit: 'ms',
    ours: large,
    peer: { name: 'of 10', value: small },
    target: { atMost: 1.5 },
    rounds: ROUNDS,
  };
}

export async function* outages(): AsyncIterable<Finding> {
  const mariadb = await startMariaDb();
  const instance = await startInstance({
    deployed: true,
    env: { DATABASE_URL: await createDatabase(mariadb.url) },
  });
  const user = await instance.signUp();
  const { general } = await user.createSphere();
  for (const [name, server] of Object.entries({ MariaDB: mariadb, Redis: instance.redis })) {
    server?.process.signal('SIGSTOP');
    const started = performance.now();
    const replies = await Promise.all(
      Array.from({ length: 100 }, () =>
        user.post(`/channels/${general}/messages`, { content: 'x' }),
      ),
    );
    const ours = (performance.now() - started) / 1000;
    server?.process.signal('SIGCONT');
    if (replies.some(({ status }) => status !== 503))
      throw new Error('Not every request got a 503');
    yield {
      work: `100 requests refused while ${name} is paused`,
      unit: 's',
      ours,
      target: { atMost: 3 },
      rounds: 1,
    };
    await eventually(() => expectOk(instance.oprish.get('/health')));
  }
}
