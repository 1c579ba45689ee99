import { createHmac } from 'node:crypto';
import {
  Caller,
  eventually,
  invalidField,
  isDeployed,
  ok,
  startInstance,
  startVoiceServer,
  steering,
} from '@eludris/testing';
import { applyEvent, DEFAULT_PERMISSIONS, permissionBits, PERMISSIONS } from '@eludris/todel';

const turn = { urls: ['turn:127.0.0.1:3478'], secret: 'shared with the relay' };
const REMOVED = { code: 4003, reason: 'Removed from the call' };

let instance, owner, ada, bob;
beforeAll(async () => {
  const env = isDeployed ? steering(await startVoiceServer()) : {};
  instance = await startInstance({
    env,
    settings: { voice: { max_people: 3, turn } },
    services: ['oprish', 'pandemonium'],
  });
  [owner, ada, bob] = await Promise.all(
    ['owner', 'ada', 'bob'].map((name) => instance.signUp(name)),
  );
});

async function furnish(...members) {
  const { id, general } = await owner.createSphere({}, ...members);
  const base = `/spheres/${id}`;
  const add = (fields) =>
    owner.make(`${base}/channels`, { name: 'Lounge', type: 'VOICE', ...fields });
  const lounge = await add();
  const override = (fields, role = 'default') =>
    ok(owner.put(`/channels/${lounge}/permissions/${role}`, { allow: 0, deny: 0, ...fields }));
  const edit = (actor, { id: userId }, body) =>
    actor.patch(`${base}/members/${userId}/voice`, body);
  async function promote({ id: userId }, rank, ...names) {
    const role = await owner.make(`${base}/roles`, {
      name: 'Staff',
      allow: permissionBits(...names),
    });
    await ok(owner.patch(`${base}/roles/${role}`, { rank }));
    await ok(owner.put(`${base}/members/${userId}/roles/${role}`));
    return role;
  }
  return { id, base, general, lounge, add, override, edit, promote };
}

const statesFor = async (user, channelId) =>
  ((await user.connect()).snapshot.voice_states ?? []).filter(
    ({ channel_id }) => channel_id === channelId,
  );
const seated = async (user, channelId) =>
  (await statesFor(user, channelId)).map(({ user_id }) => user_id);

/** Resolves once the server has dropped a run of the speaker's packets, which came between two of the other's. */
async function expectUnheard(speaker, listener, other) {
  let round = 0;
  await eventually(async () => {
    const text = `forbidden ${++round} ${Math.random()}`;
    for (const n of [1, 2, 3]) {
      speaker.say(text);
      await other.reach(listener, `${text} is over ${n}`);
    }
    expect(listener.heard).not.toContain(text);
  });
}

it('seats a user in one call at a time, and tells all who see the channel', async () => {
  const { id, lounge, general, add } = await furnish(ada, bob);
  const staff = await add({
    overrides: [{ role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel }],
  });
  expect(await ada.post(`/channels/${general}/voice`)).toMatchObject(invalidField('channel'));
  const watcher = await bob.connect();

  const ticket = await ok(owner.post(`/channels/${lounge}/voice`, { self_mute: true }));
  const state = {
    user_id: owner.id,
    channel_id: lounge,
    sphere_id: id,
    self_mute: true,
    self_deaf: false,
    mute: false,
    deaf: false,
    suppress: false,
    camera: false,
    screen: false,
  };
  expect([await watcher.next('VOICE_STATE_UPDATE'), await statesFor(ada, lounge)]).toEqual([
    state,
    [state],
  ]);
  const [{ urls, username, credential }] = ticket.ice_servers;
  expect([urls, credential]).toEqual([
    turn.urls,
    createHmac('sha1', turn.secret).update(username).digest('base64'),
  ]);
  expect(parseInt(username) * 1000).toBeGreaterThan(Date.now());

  const first = await Caller.connect(ticket);
  first.send('STATE', { self_mute: false, screen: true });
  expect(await watcher.next('VOICE_STATE_UPDATE')).toEqual({
    ...state,
    self_mute: false,
    screen: true,
  });

  const second = await Caller.join(await owner.anotherSession(), staff);
  expect(await first.closed()).toEqual(REMOVED);
  expect(await watcher.next('VOICE_STATE_UPDATE')).toMatchObject({
    channel_id: null,
    left_channel_id: lounge,
  });
  await ok(owner.delete(`/channels/${lounge}/voice`));
  expect([await seated(owner, staff), await seated(bob, staff)]).toEqual([[owner.id], []]);
  await ok(owner.delete(`/channels/${staff}/voice`));
  expect(await second.closed()).toEqual(REMOVED);

  await (await Caller.join(ada, lounge)).hangUp();
  expect(await watcher.take('VOICE_STATE_UPDATE', 2)).toMatchObject([
    { user_id: ada.id },
    { user_id: ada.id, channel_id: null },
  ]);
});

it('voids a token with its seat, and lets no more in than a call may hold', async () => {
  const cy = await instance.signUp('cy');
  const { lounge } = await furnish(ada, bob, cy);
  const replies = await Promise.all(
    [owner, ada, bob, cy].map((user) => user.post(`/channels/${lounge}/voice`)),
  );
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 200, 200, 422]);
  expect(replies.find(({ status }) => status === 422).body.info).toBe(
    'There can be at most 3 people in a call',
  );

  const at = replies.findIndex(({ status }) => status === 200);
  await ok([owner, ada, bob, cy][at].delete(`/channels/${lounge}/voice`));
  const late = await Caller.open(replies[at].body.url);
  late.send('JOIN', { token: replies[at].body.token });
  expect([4001, 4003]).toContain((await late.closed()).code);
});

it.each([
  ['a kick', ({ base }, user) => owner.delete(`${base}/members/${user.id}`)],
  ['a ban', ({ base }, user) => owner.put(`${base}/bans/${user.id}`)],
  [
    'a timeout',
    ({ base }, user) => owner.put(`${base}/members/${user.id}/timeout`, { seconds: 60 }),
  ],
  [
    'an override',
    ({ lounge }) =>
      owner.put(`/channels/${lounge}/permissions/default`, { allow: 0, deny: PERMISSIONS.Connect }),
  ],
  [
    'new defaults',
    ({ base }) =>
      owner.patch(base, { default_permissions: DEFAULT_PERMISSIONS - PERMISSIONS.Connect }),
  ],
  [
    'a role',
    async ({ base }, user) =>
      owner.put(
        `${base}/members/${user.id}/roles/${await owner.make(`${base}/roles`, { name: 'Out', deny: PERMISSIONS.Connect })}`,
      ),
  ],
  ['the end of the channel', ({ base, lounge }) => owner.delete(`${base}/channels/${lounge}`)],
  ['the end of the sphere', ({ base }) => owner.delete(base)],
  ['a log-out', (_, user) => user.delete('/sessions')],
  ['erasure', (_, user) => user.send('DELETE', '/users', { password: 'correct horse' })],
  ['a moderator', ({ edit }, user) => edit(owner, user, { channel_id: null })],
])('takes someone out of a call for %s', async (_, act) => {
  const user = await instance.signUp();
  const sphere = await furnish(user);
  const caller = await Caller.join(user, sphere.lounge);
  await ok(act(sphere, user));
  expect(await caller.closed()).toEqual(REMOVED);
  expect(await instance.query(`select id from voice_seats where user_id = ${user.id}`)).toEqual([]);
});

it('silences and blinds in the voice server whoever loses Speak or Video', async () => {
  const { lounge, override } = await furnish(ada, bob);
  const [speaker, listener, other] = await Promise.all(
    [ada, bob, owner].map((user) => Caller.join(user, lounge)),
  );
  speaker.send('STATE', { camera: true });
  await listener.signal('SLOTS', ({ videos }) => videos[0]);
  await override({ deny: permissionBits('Speak', 'Video') });
  expect(await speaker.signal('REFUSED')).toEqual({ kind: 'camera', reason: 'FORBIDDEN' });
  await expectUnheard(speaker, listener, other);
  await eventually(async () =>
    expect(await statesFor(bob, lounge)).toContainEqual(
      expect.objectContaining({ user_id: ada.id, suppress: true, camera: false }),
    ),
  );
  await override({});
  await speaker.reach(listener, 'I may again');
});

it('keeps a mute through leaving the call and the sphere, and puts it on their bots', async () => {
  const bot = await ada.createBot();
  const { base, lounge, edit } = await furnish(ada, bob, bot);
  const [speaker, listener, other] = await Promise.all(
    [ada, bob, owner].map((user) => Caller.join(user, lounge)),
  );
  expect(await ok(edit(owner, ada, { mute: true }))).toEqual({ mute: true, deaf: false });
  await expectUnheard(speaker, listener, other);

  await speaker.hangUp();
  await ok(ada.delete(`${base}/members/@me`));
  for (const user of [ada, bot]) await user.get(`${base}/join`);
  await eventually(async () => expect(await seated(bob, lounge)).toHaveLength(2));
  const puppet = await Caller.join(bot, lounge);
  await expectUnheard(puppet, listener, other);
  await ok(edit(owner, ada, { mute: false }));
  await puppet.reach(listener, 'Free');

  await ok(edit(owner, bob, { deaf: true }));
  await expectUnheard(puppet, listener, { reach: (_, text) => puppet.reach(other, text) });
  const log = await ok(owner.get(`${base}/audit-log`));
  expect(log.filter(({ action }) => action === 'MEMBER_VOICE').map(({ note }) => note)).toEqual([
    'deafened',
    'unmuted',
    'muted',
  ]);
});

it('lets a moderator do only what they hold, to lower ranks, where they see', async () => {
  const { lounge, general, add, edit, promote, override } = await furnish(ada, bob);
  const role = await promote(ada, 2, 'MuteMembers', 'MoveMembers');
  const hidden = await add({
    overrides: [{ role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel }],
  });
  const closed = await add({
    overrides: [{ role_id: 'default', allow: 0, deny: PERMISSIONS.Connect }],
  });
  expect(await edit(ada, bob, { channel_id: null })).toMatchObject(invalidField('channel_id'));
  await Caller.join(bob, lounge);

  for (const [actor, target, body] of [
    [bob, ada, { mute: true }],
    [ada, owner, { mute: true }],
    [ada, ada, { mute: false }],
    [ada, bob, { mute: true, deaf: true }],
  ])
    expect((await edit(actor, target, body)).status).toBe(403);
  expect(await edit(ada, bob, {})).toMatchObject(invalidField('body'));
  for (const channel_id of [general, hidden, closed, (await furnish(ada, bob)).lounge])
    expect(await edit(ada, bob, { channel_id })).toMatchObject(invalidField('channel_id'));
  await override({ deny: PERMISSIONS.MuteMembers }, role);
  expect((await edit(ada, bob, { mute: true })).status).toBe(403);
  expect(await statesFor(bob, lounge)).toMatchObject([{ mute: false }]);
});

it('sends someone who is moved on to their new call', async () => {
  const { lounge, add, edit } = await furnish(ada, bob);
  const other = await add();
  const [moved, waiting] = [await Caller.join(ada, lounge), await Caller.join(bob, other)];
  await ok(edit(owner, ada, { channel_id: other }));
  expect([await seated(owner, lounge), await seated(owner, other)]).toEqual([
    [],
    [ada.id, bob.id].sort((a, b) => a - b),
  ]);
  expect([await moved.signal('MOVE'), (await moved.closed()).code]).toEqual([
    { channel_id: other },
    4004,
  ]);
  await (await Caller.join(ada, other)).reach(waiting, 'Here I am');
});

it('shows a call to those who come to see it, and not once they no longer do', async () => {
  const [cy, dee] = [await instance.signUp('cy'), await instance.signUp('dee')];
  const { base, lounge, override, promote } = await furnish();
  const [group, dm] = [
    await dee.make('/channels', { name: 'Us' }),
    await dee.make(`/users/${cy.id}/dm`, {}),
  ];
  await ok(cy.delete(`/channels/${dm}`));
  await Promise.all([Caller.join(owner, lounge), Caller.join(dee, group)]);
  const client = await cy.connect();
  let role;
  for (const [step, count] of [
    [() => ok(cy.get(`${base}/join`)), 1],
    [() => override({ deny: PERMISSIONS.ViewChannel }), 0],
    [async () => override({ allow: PERMISSIONS.ViewChannel }, (role = await promote(cy, 1))), 1],
    [() => ok(owner.delete(`${base}/members/${cy.id}/roles/${role}`)), 0],
    [() => ok(owner.put(`${base}/members/${cy.id}/roles/${role}`)), 1],
    [() => ok(dee.put(`/channels/${group}/members/${cy.id}`)), 2],
    [async () => Caller.connect(await ok(dee.post(`/channels/${dm}/voice`, { ring: false }))), 1],
    [() => dee.say(dm, 'Are you there?'), 2],
    [() => ok(cy.delete(`${base}/members/@me`)), 1],
  ]) {
    await step();
    const { voice_states = [] } = (await cy.connect()).snapshot;
    expect(voice_states).toHaveLength(count);
    await eventually(() => {
      const state = structuredClone(client.snapshot);
      for (const event of client.received.slice(2)) applyEvent(state, event);
      expect(state.voice_states ?? []).toEqual(voice_states);
    });
  }
});

it('rings once for a call in a DM, opens that if it was closed, and ends with a block', async () => {
  const [cy, dee] = [await instance.signUp('cy'), await instance.signUp('dee')];
  const channel_id = await cy.make(`/users/${dee.id}/dm`, {});
  await ok(dee.delete(`/channels/${channel_id}`));
  const [own, other] = [await cy.connect(), await dee.connect()];
  await Caller.join(cy, channel_id);
  expect(await other.next('CALL_RING')).toEqual({ channel_id, user_id: cy.id });
  expect(other.ops).toContain('CHANNEL_CREATE');
  await ok(dee.delete(`/channels/${channel_id}/ring`));
  for (const client of [own, other])
    expect(await client.next('CALL_DECLINE')).toEqual({ channel_id, user_id: dee.id });

  const callers = [await Caller.join(cy, channel_id), await Caller.join(dee, channel_id)];
  await callers[0].reach(callers[1], 'Hello');
  await ok(dee.put(`/users/${cy.id}/block`));
  for (const caller of callers) expect(await caller.closed()).toEqual(REMOVED);
  expect([own, other].map(({ ops }) => ops.filter((op) => op === 'CALL_RING').length)).toEqual([
    0, 1,
  ]);
  expect((await cy.post(`/channels/${channel_id}/voice`)).status).toBe(403);
});
