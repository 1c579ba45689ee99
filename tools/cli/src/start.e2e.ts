import { once } from 'node:events';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import {
  createDatabase,
  eventually,
  fixture,
  freePort,
  isDeployed,
  multipart,
  onCleanUp,
  prepareInstance,
  startInstance,
  startMariaDb,
  startRedis,
} from '@eludris/testing';

function expectRefusal({ status, output }, message) {
  expect(output).toMatch(message);
  expect(output).not.toMatch(/\n\s+at /);
  expect(status).toBe(1);
}

it('runs with no config file, says so, and is healthy', async () => {
  const instance = await prepareInstance();
  rmSync(join(instance.folder, 'Eludris.toml'));
  await instance.start();

  expect(instance.output).toContain('No Eludris.toml found');
  for (const service of [instance.oprish, instance.pandemonium, instance.effis]) {
    expect(instance.output).toContain(service.url.replace('http', ''));
    await eventually(async () =>
      expect(await service.get('/health')).toMatchObject({ status: 200, body: { status: 'ok' } }),
    );
  }
  expect(existsSync(join(instance.folder, 'data/eludris.db'))).toBe(!isDeployed);

  expect((await instance.cli(['health'])).status).toBe(0);
  await instance.stop();
  expectRefusal(await instance.cli(['health', 'effis']), /effis is not healthy.*ECONNREFUSED/);
});

it('finishes an upload under way on SIGTERM, tells gateway clients, and exits cleanly', async () => {
  const instance = await startInstance();
  const gateway = await instance.connect();
  const { bytes, headers } = multipart(['file', Buffer.alloc(200_000, 'x'), 'slow.txt']);
  const { request, reply } = instance.effis.open('POST', '/', headers);
  request.write(bytes.subarray(0, 100_000));
  await eventually(() => expect(instance.filesOnDisk()).toHaveLength(1));

  const stopped = instance.stop('SIGTERM');
  await instance.processes.effis.printed(/Stopping/);
  request.end(bytes.subarray(100_000));
  const { body } = await reply;
  expect(new Set(await stopped)).toEqual(new Set([0]));
  expect(await gateway.closed()).toEqual({ code: 1011, reason: 'Server error' });

  await instance.start(['effis']);
  expect((await instance.effis.get(`/${body.id}`)).bytes).toHaveLength(200_000);
});

it('exits on SIGTERM even though a request never ends', async () => {
  const instance = await startInstance({ services: ['effis'] });
  const { bytes, headers } = multipart(['file', Buffer.alloc(200_000), 'stuck.bin']);
  const { request, reply } = instance.effis.open('POST', '/', headers);
  const outcome = reply.catch(({ code }) => code);
  request.write(bytes.subarray(0, 100_000));
  await eventually(() => expect(instance.filesOnDisk()).toHaveLength(1));
  expect(await instance.stop('SIGTERM')).toEqual([0]);
  expect(await outcome).toBe('ECONNRESET');
});

it('names a port that is in use', async () => {
  const instance = await prepareInstance();
  const squatter = createServer().listen(Number(instance.env.EFFIS_PORT), '127.0.0.1');
  onCleanUp(() => squatter.close());
  await once(squatter, 'listening');
  expectRefusal(await instance.cli(['start']), /port \d+ is already in use.*EFFIS_PORT/);
});

if (!isDeployed) {
  it('explains that a lone service needs REDIS_URL', async () => {
    expectRefusal(await (await prepareInstance()).cli(['start', 'oprish']), /set REDIS_URL/);
  });

  it('stops at a bad config', async () => {
    const instance = await prepareInstance();
    writeFileSync(join(instance.folder, 'Eludris.toml'), fixture('config/missing-comma.toml'));
    expectRefusal(await instance.cli(['start']), /Eludris.toml, line 4: a comma is missing/);
  });

  it.each([
    ['DATABASE_URL', 'mysql'],
    ['REDIS_URL', 'redis'],
  ])(
    'gives up on a %s that stays unreachable, and keeps its password secret',
    async (name, scheme) => {
      const url = `${scheme}://me:hunter2@127.0.0.1:${await freePort()}/0`;
      const instance = await prepareInstance({ env: { [name]: url, STARTUP_WAIT: '1' } });
      const outcome = await instance.cli(['start']);
      expectRefusal(outcome, new RegExp(`Cannot reach .*${name}.*ECONNREFUSED`));
      expect(outcome.output).not.toContain('hunter2');
    },
  );
} else {
  it('waits for a database and a bus that come up late', async () => {
    const mariadb = await startMariaDb();
    const instance = await prepareInstance({
      env: { DATABASE_URL: await createDatabase(mariadb.url) },
    });
    await Promise.all([mariadb.stop('SIGTERM'), instance.redis.stop()]);

    const effis = instance.spawn(['start', 'effis']);
    await effis.printed(/Waiting for mysql/);
    await mariadb.start();
    await effis.printed(/Waiting for redis/);
    await instance.redis.start();
    await effis.printed(/is running/);
    expect((await instance.effis.upload('x')).status).toBe(200);
  });

  it('does not wait for a server that refuses it', async () => {
    const instance = await prepareInstance({ env: { STARTUP_WAIT: '3600' } });
    const withEnv = (env) => instance.cli(['start'], { env });
    expectRefusal(
      await withEnv({ DATABASE_URL: `${instance.env.DATABASE_URL}_typo` }),
      /Unknown database/,
    );
    const guarded = await startRedis('--requirepass', 'secret');
    expectRefusal(await withEnv({ REDIS_URL: guarded.url }), /REDIS_URL.*NOAUTH/);
  });
}
