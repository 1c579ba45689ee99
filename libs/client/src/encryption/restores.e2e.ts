import { join } from 'node:path';
import { Chain } from '@eludris/encryption';
import {
  eventually,
  ok,
  onCleanUp,
  prepareInstance,
  startInstance,
  tempFolder,
} from '@eludris/testing';
import { Client } from '../index';

let instance, restored, ada, pal, out, eve, neo, spheres;

function deviceOf({ user, code, keyStore }, { oprish } = restored) {
  const client = new Client(oprish.url, { token: user.token, keyStore });
  onCleanUp(() => client.disconnect());
  return Object.assign(client, { user, id: user.id, code, keyStore });
}

async function person(on) {
  const client = deviceOf({ user: await on.signUp(), keyStore: new Map() }, on);
  return Object.assign(client, { code: await client.encryption.setUp() });
}

/** It knows nothing of what the backup lacks. */
async function newDeviceOf({ user, code }) {
  const client = deviceOf({ user, keyStore: new Map() });
  await client.encryption.recover(code);
  return client;
}

async function enter(client, { id, code, secret }) {
  await client.api.acceptInvite({ code });
  await client.encryption.join(id, secret);
}

async function linkTo(admin, id) {
  const { code } = await admin.api.createInvite({ sphere: id, body: {} });
  return { id, code, secret: await admin.encryption.inviteSecret(id, code) };
}

const rosterOf = async ({ id }) =>
  (await Chain.of((await deviceOf(ada).api.getChain({ placeId: id })).links)).roster;
const readersOf = async (sphere) =>
  Object.values((await rosterOf(sphere)).members).map(({ user_id }) => user_id);
const read = async (client, { general }) =>
  (await client.api.getMessages({ channelId: general })).map(({ content }) => content ?? 'locked');
const marked = (people) =>
  people.filter(({ wasRemoved }) => wasRemoved).map(({ userId }) => userId);
/** Release 0.2.0 gave none. */
const dropReceipts = ({ id }) =>
  [ada, pal].map(({ keyStore }) => keyStore.delete(`receipts ${id}`));

async function kick({ id, general }) {
  await ada.api.deleteMember({ sphere: id, user: out.id });
  await pal.send(general, 'Lost');
}

/** What happens in each sphere between the backup and the restore. */
const STORIES = {
  async upgraded(sphere) {
    await enter(neo, sphere);
    await ada.encryption.place(sphere.id);
    dropReceipts(sphere);
    await deviceOf(ada, instance).api.deleteMember({ sphere: sphere.id, user: out.id });
    const name = `receipts ${sphere.id}`;
    ada.keyStore.set(name, ada.keyStore.get(name).fill(null, 0, -1));
  },
  async idle(sphere) {
    await enter(neo, sphere);
    await kick(sphere);
    dropReceipts(sphere);
    const client = deviceOf(pal, instance);
    await client.connect();
    await eventually(() => expect(pal.keyStore.has(`receipts ${sphere.id}`)).toBe(true));
    client.disconnect();
  },
  async unproven(sphere) {
    await enter(neo, sphere);
    await kick(sphere);
    dropReceipts(sphere);
  },
  overtaken: kick,
  deposed: kick,
  revoked: ({ code }) => ada.api.deleteInvite({ code }),
  async revokedWithoutKey({ id, code }) {
    await ok(ada.user.delete(`/invites/${code}`));
    await pal.encryption.place(id);
  },
};

beforeAll(async () => {
  [instance, restored, spheres] = [await startInstance(), await prepareInstance(), {}];
  [ada, pal, out, eve] = await Promise.all([1, 2, 3, 4].map(() => person(instance)));
  for (const name of Object.keys(STORIES)) {
    const { id, general } = await ada.user.createSphere({ private: true });
    await ada.encryption.enable(id);
    spheres[name] = { ...(await linkTo(ada, id)), general };
    for (const each of [pal, out]) await enter(each, spheres[name]);
    await ada.encryption.rotate(id);
    await ada.send(general, 'Kept');
  }
  await ada.encryption.setAdmin(spheres.deposed.id, out.id, true);
  const archive = join(tempFolder(), 'backup.tar.gz');
  expect((await instance.cli(['backup', archive])).status).toBe(0);
  neo = await person(instance);
  // First, as its connection fetches the receipts of every chain.
  await STORIES.idle(spheres.idle);
  for (const [name, story] of Object.entries(STORIES))
    if (name !== 'idle') await story(spheres[name]);
  expect((await restored.cli(['restore', archive])).status).toBe(0);
  await restored.start();
  [ada, pal, out, eve] = [ada, pal, out, eve].map((each) => deviceOf(each));
}, 120_000);

describe('links from before there were receipts', () => {
  it('go back by the receipt of a later one', async () => {
    const sphere = spheres.upgraded;
    const { state, waiting, members } = await ada.encryption.place(sphere.id);
    expect([state, marked(waiting)]).toEqual(['ready', [out.id]]);
    expect(members.filter(({ hasLeft }) => hasLeft)).toMatchObject([{ userId: neo.id }]);
    await enter(eve, sphere);
    await ada.send(sphere.general, 'After');
    expect(await readersOf(sphere)).toEqual([ada.id, pal.id]);
    expect(await read(out, sphere)).toEqual(['Kept', 'locked']);
    expect(await read(eve, sphere)).toEqual(['locked', 'locked']);
  });

  it('get their receipts when a member connects', async () => {
    expect((await pal.encryption.place(spheres.idle.id)).state).toBe('ready');
    expect(await readersOf(spheres.idle)).not.toContain(out.id);
  });
});

describe('an accepted fork', () => {
  it.each(['unproven', 'overtaken'])('keeps a removal and an ended invite: %s', async (name) => {
    const sphere = spheres[name];
    const { id, general } = sphere;
    if (name === 'unproven') expect((await ada.encryption.place(id)).state).toBe('forked');
    await enter(eve, sphere);
    const { state, members } = await pal.encryption.place(id);
    expect([state, marked(members)]).toEqual(['forked', [out.id, eve.id]]);

    // He is no admin, and so cannot remove them.
    await pal.encryption.acceptFork(id);
    const restarted = deviceOf(pal);
    expect((await restarted.encryption.place(id)).state).toBe('waiting');
    await expect(restarted.send(general, 'Early')).rejects.toMatchObject({ code: 'waiting' });

    await ada.encryption.place(id);
    await ada.encryption.acceptFork(id);
    expect([await readersOf(sphere), (await rosterOf(sphere)).invites]).toEqual([
      [ada.id, pal.id],
      [],
    ]);
    await restarted.send(general, 'After');
    expect(await read(out, sphere)).toEqual(['Kept', 'locked']);
    expect(await read(eve, sphere)).toEqual(['locked', 'locked']);
    expect(marked((await ada.encryption.place(id)).waiting).sort()).toEqual(
      [out.id, eve.id].sort(),
    );

    await ada.encryption.letIn(id, [out.id]);
    await restarted.send(general, 'Welcome back');
    expect(await read(out, sphere)).toEqual(['Kept', 'After', 'Welcome back']);
  });

  it('keeps out whomever a removed admin has let in', async () => {
    const sphere = spheres.deposed;
    await enter(eve, await linkTo(out, sphere.id));
    await ada.encryption.place(sphere.id);
    await ada.encryption.acceptFork(sphere.id);
    await ada.send(sphere.general, 'After');
    expect(await readersOf(sphere)).toEqual([ada.id, pal.id]);
  });
});

describe('an invite that has ended', () => {
  it('ends again in a branch that is taken without asking', async () => {
    const sphere = spheres.revoked;
    await (await newDeviceOf(ada)).encryption.rotate(sphere.id);
    expect((await ada.encryption.place(sphere.id)).state).toBe('ready');
    await eventually(async () => expect((await rosterOf(sphere)).invites).toEqual([]));
  });

  it('gets its holder nothing from a device that has only heard of that', async () => {
    const sphere = spheres.revokedWithoutKey;
    await enter(eve, sphere);
    await pal.encryption.place(sphere.id);
    await expect(pal.send(sphere.general, 'After')).rejects.toMatchObject({ code: 'waiting' });
    expect(await read(eve, sphere)).toEqual(['locked']);
  });
});
