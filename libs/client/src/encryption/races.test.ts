import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { eventually, ok, onCleanUp, startInstance, tempFolder } from '@eludris/testing';
import fc from 'fast-check';
import { Client } from '../index';

const PEOPLE = 5;

const act = fc.record({
  type: fc.constantFrom(
    'send',
    'send',
    'join',
    'join',
    'leave',
    'kick',
    'rotate',
    'renew',
    'offline',
    'online',
  ),
  who: fc.nat(PEOPLE - 1),
});
/** The acts of one round race with each other. */
const rounds = fc.array(fc.array(act, { minLength: 2, maxLength: 4 }), {
  minLength: 3,
  maxLength: 4,
});

/** Whoever has just left, or waits for keys, is refused. That is no fault, and anything else is. */
const FAIR = ['outside', 'waiting', 401, 403, 404, 422];
/** Until those who hold what it has lost are back, a restored instance looks like a dishonest one. */
const FAIR_AFTER_RESTORE = [...FAIR, 'forked', 'changed-key', 'tampered'];

/** A sphere whose owner, the first of its people, never leaves. */
async function community(instance, users) {
  const clients = users.map(
    ({ token, keyStore }) => new Client(instance.oprish.url, { token, keyStore }),
  );
  onCleanUp(() => clients.forEach((client) => client.disconnect()));
  const [owner] = clients;
  const { id: sphere, general } = await users[0].createSphere({ private: true });
  await owner.encryption.enable(sphere);
  await Promise.all(clients.map((client) => client.connect()));
  let count = 0;
  const acts = {
    send: (client) => client.send(general, `Message ${++count}`),
    async join(client, at) {
      const { code } = await owner.api.createInvite({ sphere, body: {} });
      await client.api.acceptInvite({ code });
      const secret = await owner.encryption.inviteSecret(sphere, code);
      await (at % 2 && secret
        ? client.encryption.join(sphere, secret)
        : owner.encryption.letIn(sphere, [users[at].id]));
    },
    leave: (client, at) => at > 0 && client.api.deleteMember({ sphere, user: '@me' }),
    kick: (_client, at) => at > 0 && owner.api.deleteMember({ sphere, user: users[at].id }),
    rotate: () => owner.encryption.rotate(sphere),
    renew: (client) => client.encryption.renew(),
    offline: (client) => client.disconnect(),
    online: (client) => client.status === 'closed' && client.connect(),
  };
  await Promise.all([1, 2].map((at) => acts.join(clients[at], at)));

  async function play(script, fair = FAIR) {
    const ifAllowed = (error) => fair.includes(error.code ?? error.status) || Promise.reject(error);
    for (const round of script) {
      // One person does one thing at a time.
      const each = round.filter(
        ({ who }, at) => round.findIndex((other) => other.who === who) === at,
      );
      await Promise.all(
        each.map(({ type, who }) =>
          Promise.resolve(acts[type](clients[who], who)).catch(ifAllowed),
        ),
      );
    }
  }

  /** Everyone comes online. The only acts are those that the screens ask for. */
  async function expectAllToReadAll() {
    await Promise.all(clients.map(acts.online));
    let ids, members;
    await eventually(async () => {
      ids = (await ok(users[0].get(`/spheres/${sphere}`))).members.map(({ user }) => user.id);
      members = clients.filter((_, at) => ids.includes(users[at].id));
      for (const client of members) {
        await client.encryption.status();
        if ((await client.encryption.place(sphere)).state === 'forked')
          await client.encryption.acceptFork(sphere);
        // The owner's device may never have seen a removal that a member's has.
        for (const { userId, wasRemoved, hasLeft } of (await client.encryption.place(sphere))
          .members)
          if (wasRemoved && !hasLeft) await owner.api.deleteMember({ sphere, user: userId });
      }
      await owner.encryption.letIn(sphere, ids);
      for (const client of members)
        expect((await client.encryption.place(sphere)).state).toBe('ready');
    });
    for (const client of members) await acts.send(client);
    expect(
      (await owner.encryption.place(sphere)).members.map(({ userId }) => userId).sort(),
    ).toEqual(ids.sort());
    // On devices that have nothing but the user's own key.
    for (const { token, keyStore } of users.filter(({ id }) => ids.includes(id))) {
      const bare = new Map(
        [...keyStore].filter(([name]) => /^(format|secret own key)$/.test(name)),
      );
      const page = await new Client(instance.oprish.url, { token, keyStore: bare }).api.getMessages(
        { channelId: general, limit: 200 },
      );
      expect(page.length).toBeGreaterThanOrEqual(members.length);
      expect(
        page
          .filter(({ content }) => !/^Message \d+$/.test(content))
          .map(({ encryption }) => encryption),
      ).toEqual([]);
    }
    clients.forEach(acts.offline);
    await ok(users[0].delete(`/spheres/${sphere}`));
  }
  return { clients, play, expectAllToReadAll };
}

const peopleOn = (instance) =>
  Promise.all(
    Array.from({ length: PEOPLE }, async () => {
      const user = Object.assign(await instance.signUp(), { keyStore: new Map() });
      await new Client(instance.oprish.url, user).encryption.setUp();
      return user;
    }),
  );

const RUNS = Number(process.env.ROSTER_RUNS ?? 6);
const PATIENCE_MS = RUNS * 30_000;

it(
  'lets every member read everything, however joins, leaves and rotations race',
  async () => {
    const instance = await startInstance();
    await fc.assert(
      fc.asyncProperty(rounds, async (script) => {
        const { play, expectAllToReadAll } = await community(instance, await peopleOn(instance));
        await play(script);
        await expectAllToReadAll();
      }),
      { numRuns: RUNS, endOnFailure: true },
    );
  },
  PATIENCE_MS,
);

it(
  'does so too across a restore from a backup',
  async () => {
    const instance = await startInstance();
    const archive = join(tempFolder(), 'backup.tar.gz');
    // Several spheres share one restore, which is the slow part.
    const scripts = fc.array(fc.tuple(rounds, rounds, rounds), { minLength: 2, maxLength: 2 });
    await fc.assert(
      fc.asyncProperty(scripts, async (stories) => {
        const spheres = await Promise.all(
          stories.map(async () => community(instance, await peopleOn(instance))),
        );
        const playAll = (part, fair) =>
          Promise.all(spheres.map(({ play }, at) => play(stories[at][part], fair)));
        await playAll(0);
        rmSync(archive, { force: true });
        expect((await instance.cli(['backup', archive])).status).toBe(0);
        await playAll(1);
        for (const client of spheres.flatMap(({ clients }) => clients)) client.disconnect();
        await instance.stop();
        rmSync(join(instance.folder, 'data'), { recursive: true });
        expect(await instance.cli(['restore', archive])).toMatchObject({ status: 0 });
        await instance.start();
        await playAll(2, FAIR_AFTER_RESTORE);
        await Promise.all(spheres.map(({ expectAllToReadAll }) => expectAllToReadAll()));
      }),
      { numRuns: Math.ceil(RUNS / 6), endOnFailure: true },
    );
  },
  PATIENCE_MS,
);
