import { join } from 'node:path';
import {
  Chain,
  Identity,
  newConversationKey,
  signLink,
  toBytes,
  toText,
  wrapFor,
} from '@eludris/encryption';
import {
  eventually,
  ok,
  onCleanUp,
  prepareInstance,
  startInstance,
  tempFolder,
  TestUser,
} from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import { Client } from '../index';

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

/** Its `user` makes the calls of a client that has no key. */
function deviceOf(user, keyStore = new Map(), { oprish } = instance) {
  const client = new Client(oprish.url, { token: user.token, keyStore });
  onCleanUp(() => client.disconnect());
  return Object.assign(client, { user, id: user.id, keyStore });
}

async function person() {
  const client = deviceOf(await instance.signUp());
  const code = await client.encryption.setUp();
  const { seed, generations } = client.keyStore.get('secret own key');
  const identity = await Identity.open(toBytes(seed), generations);
  return Object.assign(client, { code, identity, print: identity.known.fingerprint });
}

async function newDeviceOf({ user, code }) {
  const client = deviceOf(user);
  await client.encryption.recover(code);
  return client;
}

const people = (count) => Promise.all(Array.from({ length: count }, person));
const read = async (client, channelId) =>
  (await client.api.getMessages({ channelId })).map(
    ({ content, encryption }) => content ?? encryption.status,
  );
const stateOf = async (client, id) => (await client.encryption.place(id)).state;
const chainOf = async ({ api }, placeId) => Chain.of((await api.getChain({ placeId })).links);
const readersOf = async (client, id) =>
  Object.values((await chainOf(client, id)).roster.members).map(({ user_id }) => user_id);
const remove = (...members) => ({ type: 'remove', members: members.map(({ print }) => print) });
const add = ({ id }, { generations }) => ({ type: 'add', members: [{ user_id: id, generations }] });

/** As a client would that keeps to no rules. */
async function append(signer, placeId, change, { time, via = signer, ...rest } = {}) {
  const { roster } = await chainOf(via, placeId);
  const links = [await signLink(signer.identity, roster, change, time)];
  await via.api.appendToChain({ placeId, body: { position: roster.length, links, ...rest } });
}

async function plainInvite(owner, sphere, ...guests) {
  const { code } = await ok(owner.user.post(`/spheres/${sphere}/invites`));
  for (const { user } of guests) await ok(user.post(`/invites/${code}`));
}

async function sphereOf(owner, ...others) {
  const sphere = await owner.user.createSphere({ private: true });
  await plainInvite(owner, sphere.id, ...others);
  await owner.encryption.enable(sphere.id);
  for (const { api } of [owner, ...others]) await api.getSphere({ sphere: sphere.id });
  return sphere;
}

async function groupOf(owner, ...others) {
  const members = others.map(({ id }) => id);
  const id = await owner.user.make('/channels', { name: 'Us', members });
  await owner.encryption.enable(id);
  for (const { api } of others) await api.getChannel({ channelId: id });
  return id;
}

async function giveRole({ user }, sphere, rule, ...members) {
  const role = await user.make(`/spheres/${sphere}/roles`, { name: 'Role', ...rule });
  for (const { id } of members)
    await ok(user.put(`/spheres/${sphere}/members/${id}/roles/${role}`));
  return role;
}

async function linkTo(admin, sphere, body = {}) {
  const { code } = await admin.api.createInvite({ sphere, body });
  return { code, secret: await admin.encryption.inviteSecret(sphere, code) };
}

describe('a removal', () => {
  it('of someone who is there takes an admin of the roster, and never empties it', async () => {
    const [ada, mod, eve] = await people(3);
    const { id, general } = await sphereOf(ada, mod, eve);
    await giveRole(ada, id, { allow: PERMISSIONS.KickMembers | PERMISSIONS.BanMembers }, mod);
    await expect(append(mod, id, remove(ada))).rejects.toThrow('Only an admin of the roster');
    await expect(append(ada, id, remove(ada, mod, eve))).rejects.toThrow('never emptied');

    await mod.api.deleteMember({ sphere: id, user: eve.id });
    await mod.send(general, 'Eve is out');
    expect(await readersOf(ada, id)).toEqual([ada.id, mod.id]);
  });

  it('is no easier after a restore, which still takes back what was accepted before', async () => {
    const [ada, ben, cy, eve] = await people(4);
    const [id, other] = [await groupOf(ada, ben, cy, eve), await groupOf(ada, ben, cy)];
    const archive = join(tempFolder(), 'backup.tar.gz');
    await ada.send(id, 'Kept');
    expect((await instance.cli(['backup', archive])).status).toBe(0);
    for (const each of [id, other]) {
      await ok(cy.user.delete(`/channels/${each}`));
      await ben.send(each, 'Lost');
    }
    const restored = await prepareInstance();
    expect((await restored.cli(['restore', archive])).status).toBe(0);
    await restored.start();
    ben.keyStore.delete(`receipts ${other}`);
    const [via, benAfter] = [eve, ben].map((each) => deviceOf(each.user, each.keyStore, restored));

    const restoring = { via, restores: true };
    await expect(append(eve, id, remove(ada), { ...restoring, time: 0 })).rejects.toThrow('older');
    for (const receipts of [undefined, (await eve.api.getChain({ placeId: id })).receipts])
      await expect(append(eve, id, remove(ada), { ...restoring, receipts })).rejects.toThrow(
        'Only an admin of the roster',
      );
    await expect(
      append(eve, id, add({ id: 1 }, await Identity.create()), restoring),
    ).rejects.toThrow('not the key of user 1');

    await benAfter.send(id, 'After');
    expect((await readersOf(via, id)).sort()).toEqual([ada.id, ben.id, eve.id].sort());
    expect(await read(benAfter, id)).toEqual(['Kept', 'After']);

    // Without a receipt, nothing shows that Cy had left.
    expect(await stateOf(benAfter, other)).toBe('forked');
    await benAfter.encryption.acceptFork(other);
    await expect(benAfter.send(other, 'After')).rejects.toMatchObject({ code: 'waiting' });
    await deviceOf(ada.user, ada.keyStore, restored).api.removeGroupMember({
      channelId: other,
      user: cy.id,
    });
    await benAfter.send(other, 'After');
    expect(await readersOf(benAfter, other)).not.toContain(cy.id);
    await restored.stop();
  });

  it('keeps to the same rules in a link of version 1', async () => {
    const [ada, ben] = await people(2);
    const placeId = await groupOf(ada, ben);
    async function appendOld({ identity, print: by, api }, change, time = Date.now()) {
      const { head: previous, length: position } = await api.getChain({ placeId });
      const json = Buffer.from(JSON.stringify({ ...change, previous, by, time }));
      const signed = Buffer.concat([Buffer.from('eludris 1 link\0'), json]);
      const signature = await crypto.subtle.sign(
        'Ed25519',
        identity.newest.signer.privateKey,
        signed,
      );
      const links = [toText(Buffer.concat([Buffer.of(1), Buffer.from(signature), json]))];
      await api.appendToChain({ placeId, body: { position, links } });
    }
    await expect(appendOld(ada, remove(ada, ben))).rejects.toThrow('never emptied');
    await expect(appendOld(ada, remove(ben), 0)).rejects.toThrow('clock is wrong');
    const promotion = { type: 'admin', member: ben.print, admin: true };
    await expect(appendOld(ada, promotion, Date.now() + 3_600_000)).rejects.toThrow(
      'clock is wrong',
    );
    await appendOld(ada, remove(ben), Date.now() - 60_000);
    await ada.send(placeId, 'Alone');
    expect(await readersOf(ada, placeId)).toEqual([ada.id]);
  });
});

it("takes no entry that is not its user's key", async () => {
  const [ada, ben, cy] = await people(3);
  const id = await groupOf(ada, ben);
  const keyless = await instance.signUp();
  for (const each of [cy, keyless]) await ok(ada.user.put(`/channels/${id}/members/${each.id}`));
  const [forged, stolen] = [await Identity.create(), await Identity.create(ben.identity)];
  // The roster has not heard of his own next generation, which a thief's would take the place of.
  await ok(ben.user.delete(`/channels/${id}`));
  await ben.encryption.renew();
  for (const change of [add(cy, forged), add(keyless, forged), add(ben, stolen)])
    await expect(append(ada, id, change)).rejects.toThrow('not the key of user');
  await append(ada, id, add(cy, cy.identity));
  expect(await readersOf(ada, id)).toEqual([ada.id, ben.id, cy.id]);
});

describe('a departure', () => {
  let ada, ben, eve;
  beforeAll(async () => {
    [ada, ben, eve] = await people(3);
  });
  const { ViewChannel } = PERMISSIONS;
  const override = (channel, role, allow, deny) =>
    ok(ada.user.put(`/channels/${channel}/permissions/${role}`, { allow, deny }));

  const inSphere = (goAndReturn) => async () => {
    const { id, general } = await sphereOf(ada, ben, eve);
    return [general, () => goAndReturn(id, `/spheres/${id}/members/${eve.id}`)];
  };
  const outOfSphere = (go) =>
    inSphere((id, member) => go(id, member).then(() => plainInvite(ada, id, eve)));
  const outOfGroup = (go) => async () => {
    const id = await groupOf(ada, ben, eve);
    const member = `/channels/${id}/members/${eve.id}`;
    return [id, () => ok(go(id, member)).then(() => ok(ada.user.put(member)))];
  };
  const inChannel = (goAndReturn) => async () => {
    const { id, general } = await sphereOf(ada, ben, eve);
    const role = await giveRole(ada, id, {}, eve);
    await override(general, 'default', ViewChannel, 0);
    await ada.encryption.place(general).then(() => ada.api.getChannel({ channelId: general }));
    await ada.encryption.enable(general);
    return [general, () => goAndReturn({ id, general, role })];
  };

  it.each([
    ['leaves', outOfSphere((_id, member) => ok(eve.user.delete(member)))],
    ['is kicked', outOfSphere((_id, member) => ok(ada.user.delete(member)))],
    [
      'is banned',
      outOfSphere(async (id) => {
        await ok(ada.user.put(`/spheres/${id}/bans/${eve.id}`, {}));
        await ok(ada.user.delete(`/spheres/${id}/bans/${eve.id}`));
      }),
    ],
    [
      'gets a role that hides the sphere',
      inSphere(async (id, member) => {
        const role = await giveRole(ada, id, { deny: ViewChannel }, eve);
        await ok(ada.user.delete(`${member}/roles/${role}`));
      }),
    ],
    [
      'loses a channel by an override',
      inChannel(async ({ general, role }) => {
        await override(general, role, 0, ViewChannel);
        await override(general, role, 0, 0);
      }),
    ],
    ['leaves a group', outOfGroup((id) => eve.user.delete(`/channels/${id}`))],
    ['is removed from a group', outOfGroup((_id, member) => ada.user.delete(member))],
  ])('counts if someone %s, and is back before the next message', async (_how, setUp) => {
    const [channel, goAndReturn] = await setUp();
    await eve.send(channel, 'Before');
    await goAndReturn();
    expect(await stateOf(eve, channel)).toBe('outside');
    await expect(eve.send(channel, 'Back')).rejects.toMatchObject({ code: 'outside' });
    expect((await ada.encryption.place(channel)).waiting).toEqual([
      { userId: eve.id, hasKey: true, wasRemoved: true },
    ]);
    await ben.send(channel, 'After');
    expect(await read(eve, channel)).toEqual(['Before', 'locked']);
    await ada.encryption.letIn(channel, [eve.id]);
    expect(await read(eve, channel)).toEqual(['Before', 'After']);
  });

  it('takes away what an admin could do, and is not undone by a new key', async () => {
    const cy = await person();
    const { id, general } = await sphereOf(ada, ben, cy);
    await ada.encryption.setAdmin(id, cy.id, true);
    await ok(ada.user.delete(`/spheres/${id}/members/${cy.id}`));
    await plainInvite(ada, id, cy);
    await expect(append(cy, id, remove(ada))).rejects.toThrow('Someone who has left');
    await cy.encryption.startOver(TestUser.password);
    await ada.encryption.accept(cy.id);
    await ada.send(general, 'After');
    expect(await readersOf(ada, id)).toEqual([ada.id, ben.id]);
  });

  it('of the last member is forgiven, as nobody else has the history', async () => {
    const id = await ada.user.make('/channels', { name: 'Us', members: [ben.id] });
    await ada.encryption.enable(id, []);
    await ada.send(id, 'Before');
    await ok(ada.user.delete(`/channels/${id}`));
    await ok(ben.user.put(`/channels/${id}/members/${ada.id}`));
    await ada.encryption.letIn(id, [ben.id]);
    expect(await read(ben, id)).toEqual(['Before']);
  });
});

describe("an invite's secret", () => {
  let ada, ben, cy, eve;
  beforeAll(async () => {
    [ada, ben, cy, eve] = await people(4);
  });
  const kick = (sphere, { id }) => ok(ada.user.delete(`/spheres/${sphere}/members/${id}`));

  it.each(
    [
      [
        'expires',
        ({ code }) => instance.query(`update invites set expires_at = 1 where code = '${code}'`),
      ],
      ['is revoked without the key', ({ code }) => ok(ben.user.delete(`/invites/${code}`))],
      ['is used up by others', ({ code }) => ok(cy.user.post(`/invites/${code}`)), 1],
      ['goes with its maker', ({ id }) => kick(id, ben)],
      [
        'has let in someone who was then kicked',
        async ({ id, code, secret }) => {
          await cy.api.acceptInvite({ code });
          await cy.encryption.join(id, secret);
          await kick(id, cy);
        },
      ],
    ].map(([how, end, max_uses]) => ({ how, end, max_uses })),
  )('lets nobody in once the invite $how', async ({ end, max_uses }) => {
    const { id } = await sphereOf(ada, ben);
    await ada.encryption.setAdmin(id, ben.id, true);
    const link = await linkTo(ben, id, { max_uses });
    await end({ id, ...link });
    await plainInvite(ada, id, eve);
    await eve.encryption.join(id, link.secret);
    expect(await readersOf(ada, id)).not.toContain(eve.id);
    expect(await stateOf(eve, id)).toBe('outside');
  });

  it('dies for those who have joined by the invite too, and an admin tells the chain', async () => {
    const { id } = await sphereOf(ada);
    const { code, secret } = await linkTo(ada, id, { expires_in: 3600 });
    const invites = await ada.api.getInvites({ sphere: id });
    const { expires_at } = invites.find((each) => each.code === code);
    expect((await chainOf(ada, id)).roster.invites).toMatchObject([{ expires: expires_at }]);
    await eve.api.acceptInvite({ code });
    await ok(ada.user.delete(`/invites/${code}`));
    await eve.encryption.join(id, secret);
    await ada.encryption.rotate(id);
    expect([await readersOf(ada, id), (await chainOf(ada, id)).roster.invites]).toEqual([
      [ada.id],
      [],
    ]);
  });

  it('lets in a member who waits, for the use that they came by or else for another', async () => {
    const { id } = await sphereOf(ada);
    const { code, secret } = await linkTo(ada, id, { max_uses: 2 });
    await plainInvite(ada, id, ben);
    await ben.encryption.join(id, secret);
    await ok(cy.user.post(`/invites/${code}`));
    await ada.encryption.rotate(id);
    expect((await eve.user.get(`/invites/${code}`)).status).toBe(404);
    expect((await cy.api.getInvite({ code })).id).toBe(id);
    await cy.encryption.join(id, secret);
    expect(await readersOf(ada, id)).toEqual([ada.id, ben.id, cy.id]);
  });

  it('lets in someone whose old entry is still in the roster', async () => {
    const dee = await person();
    const { id, general } = await sphereOf(ada, ben, dee);
    await ok(ben.user.delete(`/spheres/${id}/members/@me`));
    const { code, secret } = await linkTo(ada, id);
    await ben.api.acceptInvite({ code });
    await ben.encryption.join(id, secret);
    await ada.send(general, 'Welcome back');
    expect(await read(ben, general)).toEqual(['Welcome back']);

    await dee.encryption.startOver(TestUser.password);
    await dee.connect();
    await dee.encryption.join(id, secret);
    await ben.encryption.accept(dee.id);
    await ben.send(general, 'Her old key is out');
    await eventually(async () => expect(await readersOf(ada, id)).toContain(dee.id));
  });
});

describe('history', () => {
  let ada, eve;
  beforeEach(async () => {
    [ada, eve] = await people(2);
  });

  async function rotateBadly(id, earlierFor = () => [], wrap = wrapFor) {
    const [key, chain] = [await newConversationKey(), await chainOf(eve, id)];
    const wraps = await Promise.all(
      Object.values(chain.roster.members).map(async (member) => ({
        member: member.fingerprint,
        wrap: await wrap(member, key),
      })),
    );
    const earlier = earlierFor(chain.roster);
    await append(eve, id, { type: 'rotate', pubkey: key.pair.text, earlier }, { wraps });
  }

  async function directChannel() {
    const { id } = await ada.api.openDirectChannel({ user: eve.id });
    await ada.encryption.enable(id);
    await ada.send(id, 'Mine');
    return id;
  }

  it.each([
    ['no earlier key', () => [], wrapFor],
    ['rubbish for the earlier key', ({ pubkey }) => [{ pubkey, secret: 'AQ' }], wrapFor],
    ['rubbish for wraps', () => [], () => 'AQ'],
  ])('opens on a new device after many rotations with %s', async (_what, earlierFor, wrap) => {
    const id = await directChannel();
    for (let count = 0; count < 7; count++) await rotateBadly(id, earlierFor, wrap);
    expect(await read(await newDeviceOf(ada), id)).toEqual(['Mine']);
  });

  it('from before encryption is not hidden by a chain that is said to be restored', async () => {
    const { id: place } = await ada.api.openDirectChannel({ user: eve.id });
    await ada.user.say(place, 'Plain');
    const [founder] = add(eve, eve.identity).members;
    const pubkey = (await newConversationKey()).pair.text;
    const change = { type: 'create', place, kind: 'direct', after: 0, pubkey, founder };
    const links = [await signLink(eve.identity, undefined, change)];
    await expect(
      eve.api.appendToChain({ placeId: place, body: { position: 0, links, restores: true } }),
    ).rejects.toThrow('written meanwhile');
  });

  it('stays with someone who is removed, which a DM partner cannot do', async () => {
    await expect(append(eve, await directChannel(), remove(ada))).rejects.toThrow('from a DM');
    const id = await groupOf(eve, ada);
    await ada.send(id, 'Mine');
    await append(eve, id, remove(ada));
    await eve.send(id, 'Not for her');
    expect(await read(await newDeviceOf(ada), id)).toEqual(['Mine', 'locked']);
  });

  it('is not ended by hiding a channel from its members, and starting it anew', async () => {
    const { id, general } = await sphereOf(eve, ada);
    const rule = `/channels/${general}/permissions/default`;
    const showToAll = (isShown) =>
      ok(
        eve.user.put(rule, {
          [isShown ? 'allow' : 'deny']: PERMISSIONS.ViewChannel,
          [isShown ? 'deny' : 'allow']: 0,
        }),
      );
    await showToAll(true);
    await eve.encryption.setAdmin(id, ada.id, true);
    const founder = await newDeviceOf(ada);
    await founder.encryption.enable(general, []);
    await founder.send(general, 'Mine');
    await founder.encryption.rotate(general);

    await showToAll(false);
    await expect(eve.encryption.enable(general)).rejects.toThrow('still has the keys');
    await showToAll(true);
    expect(await read(await newDeviceOf(ada), general)).toEqual(['Mine']);

    await ok(ada.user.delete(`/spheres/${id}/members/@me`));
    await eve.encryption.enable(general);
    await eve.send(general, 'Anew');
    expect(await read(await newDeviceOf(eve), general)).toEqual(['locked', 'Anew']);
    expect((await eve.api.getChainSurvey({ placeId: general })).lacking).toEqual([]);
  });

  it('is mended for a newcomer, however many keys were cut off', async () => {
    const [id, ben, said] = [await groupOf(eve, ada), await person(), []];
    for (let count = 0; count < 10; count++) {
      said.push((await ada.send(id, `Under key ${count}`)).content);
      await rotateBadly(id);
    }
    await append(eve, id, { type: 'admin', member: ada.print, admin: true });
    await (await newDeviceOf(ada)).api.addGroupMember({ channelId: id, user: ben.id });
    expect(await read(ben, id)).toEqual(said);
  });

  it('does not rest on a bad wrap, or on one from outside the roster', async () => {
    const id = await directChannel();
    const { roster } = await chainOf(ada, id);
    const rubbish = { pubkey: roster.pubkey, wraps: [{ member: ada.print, wrap: 'AQ' }] };
    await eve.api.deliverWraps({ placeId: id, body: rubbish });
    expect(await read(await newDeviceOf(ada), id)).toEqual(['Mine']);

    // A restore leaves a gap like this one. Her device has the key, and still looks at the wrap.
    await ada.api.discardWrap({ placeId: id });
    for (let count = 0; count < 2; count++) {
      await eve.api.deliverWraps({ placeId: id, body: rubbish });
      await ada.encryption.place(id);
      expect((await ada.api.getChainSurvey({ placeId: id })).lacking).toEqual([ada.print]);
    }

    const group = await ada.user.make('/channels', { name: 'Us', members: [eve.id] });
    await ada.encryption.enable(group, []);
    const body = { ...rubbish, pubkey: (await chainOf(ada, group)).roster.pubkey };
    await expect(eve.api.deliverWraps({ placeId: group, body })).rejects.toThrow(
      'not in the signed',
    );
  });
});
