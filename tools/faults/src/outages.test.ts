import {
  createDatabase,
  describeWith,
  eventually,
  run,
  startInstance,
  startMariaDb,
  startTcpProxy,
  GatewayClient,
} from '@eludris/testing';

describeWith(['mariadbd', 'redis-server'], 'outages', () => {
  let instance, mariadb, user, channel, gateway, file;
  beforeAll(async () => {
    mariadb = await startMariaDb();
    const settings = {
      effis: { rate_limits: { fetch_file: { reset_after: 600, limit: 1 } } },
      rate_limit_multiplier: 50,
    };
    instance = await startInstance({
      deployed: true,
      settings,
      env: { DATABASE_URL: await createDatabase(mariadb.url) },
    });
    user = await instance.signUp();
    channel = (await user.createSphere()).general;
    gateway = await user.connect();
    file = (await instance.effis.upload('kept')).body.id;
  });

  const healthIs = (status, ...services) =>
    eventually(async () => {
      for (const service of services) expect((await service.get('/health')).status).toBe(status);
    });
  const recovered = () => healthIs(200, instance.oprish, instance.pandemonium, instance.effis);

  async function expectHears(client, content) {
    await user.say(channel, content);
    expect((await client.next('MESSAGE_CREATE')).content).toBe(content);
  }

  it.each([
    ['Redis', 'killed'],
    ['Redis', 'paused'],
    ['MariaDB', 'killed'],
    ['MariaDB', 'paused'],
  ])(
    'with %s %s, refuses with a 503, delivers none of that later, and recovers',
    async (name, how) => {
      const server = name === 'Redis' ? instance.redis : mariadb;
      if (how === 'killed') await server.stop();
      else server.process.signal('SIGSTOP');
      const replies = await Promise.all([
        user.post(`/channels/${channel}/messages`, { content: 'Refused' }),
        instance.effis.upload('refused'),
      ]);
      expect(replies.map(({ status }) => status)).toEqual([503, 503]);
      await healthIs(503, instance.oprish, instance.pandemonium, instance.effis);

      if (how === 'killed') await server.start();
      else server.process.signal('SIGCONT');
      await recovered();
      // On the connection that has been open all along.
      await expectHears(gateway, `After ${name} was ${how}`);
      expect(instance.filesOnDisk()).toHaveLength(1);
    },
  );

  it('serves files without KeyDB, under a limit of its own', async () => {
    await instance.redis.stop();
    const statuses = [];
    for (let n = 0; n < 52; n++) statuses.push((await instance.effis.get(`/${file}`)).status);
    expect(statuses).toEqual([...Array(50).fill(200), 429, 429]);
    await instance.redis.start();
    await recovered();
  });

  it('is not fooled by a KeyDB that comes back from an old snapshot', async () => {
    await run('redis-cli', ['-u', instance.redis.url, 'save']);
    await expectHears(gateway, 'After the snapshot');
    await instance.redis.stop();
    await instance.redis.start();
    await recovered();
    await expectHears(gateway, 'After the rewind');
  });

  it('notices a subscription that has died silently: it fills the gap, or closes the lobby', async () => {
    const link = await startTcpProxy(instance.redis.url);
    const replica = await instance.addReplica('pandemonium', { REDIS_URL: link.url });
    const open = (path) => GatewayClient.open(replica.url.replace('http', 'ws') + path);
    const [lobbyist, member] = [await open('/'), await open(`/v0.4?token=${user.token}`)];
    await member.next('AUTHENTICATED');

    link.blackHole();
    await expectHears(member, 'Through the database');
    expect(await lobbyist.closed()).toEqual({ code: 1011, reason: 'Server error' });
    await healthIs(200, replica);
  });
});
