import { setTimeout as sleep } from 'node:timers/promises';
import { eventually, onCleanUp, startInstance } from '@eludris/testing';

const rate_limit = { reset_after: 1, limit: 10_000 };

it('caps the connections of a user and of an address, and has room again when one closes', async () => {
  const pandemonium = { connections_per_user: 2, connections_per_address: 4, rate_limit };
  const instance = await startInstance({ settings: { rate_limit_multiplier: 1, pandemonium } });
  const user = await instance.signUp();
  const refusal = { code: 1011, reason: 'Too many connections' };
  const [first] = [await user.connect(), await user.connect()];
  expect(await (await instance.openGateway(`/v0.4?token=${user.token}`)).closed()).toEqual(refusal);

  await eventually(() => instance.connect());
  await eventually(() => instance.connect());
  expect(await (await instance.openGateway()).closed()).toEqual(refusal);
  first.socket.close();
  await eventually(() => user.connect());
});

describe('with a heartbeat of two seconds', () => {
  let instance;
  beforeAll(async () => {
    instance = await startInstance({ settings: { pandemonium: { heartbeat_interval: 2 } } });
  });

  function keepPinging(client) {
    const timer = setInterval(() => client.send('PING'), 300);
    onCleanUp(() => clearInterval(timer));
    return client;
  }

  async function expectAlive(client) {
    client.send('PING', 'alive');
    while ((await client.next('PONG')) !== 'alive');
  }

  it('closes a 0.4 connection that pings and never authenticates, but no other', async () => {
    const user = await instance.signUp();
    const others = [keepPinging(await instance.connect()), keepPinging(await user.connect())];
    const nameless = keepPinging(await instance.connect('/v0.4'));
    expect(await nameless.closed()).toEqual({ code: 1011, reason: 'Not authenticated in time' });
    for (const client of others) await expectAlive(client);
  });

  it('does not count its own stall against a client', async () => {
    const client = keepPinging(await (await instance.signUp()).connect());
    const { pandemonium } = instance.processes;
    pandemonium.signal('SIGSTOP');
    // The stall itself, which must outlast the interval and its grace.
    await sleep(4500);
    pandemonium.signal('SIGCONT');
    await expectAlive(client);
    await expectAlive(client);
  });
});
