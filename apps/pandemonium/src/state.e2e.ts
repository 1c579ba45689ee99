import { startInstance } from '@eludris/testing';
import { applyEvent, channelsOf, DEFAULT_PERMISSIONS, PERMISSIONS } from '@eludris/todel';
import fc from 'fast-check';

const VIEW = PERMISSIONS.ViewChannel;

let instance;
beforeAll(async () => {
  instance = await startInstance();
});

/** Each is one request, by the owner `o` or by `u`. Many are refused, which must change nothing. */
const ACTIONS = [
  ({ u, S }) => u.get(`${S}/join`),
  ({ o, u, S }) => o.delete(`${S}/members/${u.id}`),
  ({ o, S, n }) =>
    o.patch(S, {
      name: n % 2 ? `${n}` : null,
      default_permissions: DEFAULT_PERMISSIONS - (n % 4 ? 0 : VIEW),
    }),
  ({ o, u, S }) => o.put(`${S}/owner`, { user_id: u.id }),
  ({ o, S, n }) => o.post(`${S}/categories`, { name: `${n}` }),
  ({ o, S, n, category }) => o.patch(`${S}/categories/${category}`, { position: 1 + (n % 3) }),
  ({ o, S, category }) => o.delete(`${S}/categories/${category}`),
  ...Array(2).fill(({ o, S, category }) =>
    o.post(`${S}/channels`, { name: 'x', type: 'TEXT', category_id: category }),
  ),
  ({ o, S, n, channel, category }) =>
    o.patch(`${S}/channels/${channel}`, { position: n % 3, category_id: category }),
  ({ o, S, n, channel }) =>
    o.patch(`${S}/channels/${channel}`, { topic: n % 2 ? 'x' : null, slow_mode: n % 3 }),
  ({ o, S, channel }) => o.delete(`${S}/channels/${channel}`),
  ({ o, S, n }) =>
    o.post(`${S}/roles`, { name: 'x', allow: n % 2 ? VIEW : 0, deny: n % 3 ? 0 : VIEW }),
  ({ o, S, n, role }) =>
    o.patch(`${S}/roles/${role}`, { rank: n % 3, colour: n % 2 ? '#fff' : null }),
  ({ o, S, role }) => o.delete(`${S}/roles/${role}`),
  ...Array(2).fill(({ o, u, S, n, role }) =>
    o.send(n % 4 ? 'PUT' : 'DELETE', `${S}/members/${u.id}/roles/${role}`),
  ),
  ...Array(3).fill(({ o, n, channel, role }) =>
    o.put(`/channels/${channel}/permissions/${n % 2 ? role : 'default'}`, {
      allow: n % 3 === 1 ? VIEW : 0,
      deny: n % 3 === 0 ? VIEW : 0,
    }),
  ),
  ({ o, u, S, n }) => o.put(`${S}/members/${u.id}/timeout`, { seconds: n % 2 ? 600 : 0 }),
  ({ u, S, n }) => u.patch(`${S}/members/@me`, { nickname: n % 2 ? `${n}` : null }),
  ({ u, n }) =>
    u.patch('/users/profile', {
      bio: n % 2 ? 'x' : null,
      dm_policy: n % 4 ? 'EVERYONE' : 'FRIENDS',
      status: 'y',
      status_type: n % 3 ? 'IDLE' : 'OFFLINE',
    }),
  ({ o, u, channel }) => o.post(`/channels/${channel}/messages`, { content: `<@${u.id}>` }),
  ({ u, S, n }) => u.put(`${S}/notifications`, { level: n % 2 ? 'ALL' : null }),
  ({ o, u }) => o.post(`/users/${u.id}/dm`),
  ({ o, u }) => o.post('/channels', { name: 'x', members: [u.id] }),
  ({ o, u, n, group }) => o.send(n % 2 ? 'PUT' : 'DELETE', `/channels/${group}/members/${u.id}`),
  ({ u, n }) => u.patch('/users/@me/settings', { [n % 3]: n % 2 ? n : null }),
];

/** A channel that one gains comes without the ID of its last message. */
const comparable = ({ unreads, ...state }) => ({
  ...state,
  mentions: Object.fromEntries(
    unreads
      .filter((each) => each.mention_count > 0)
      .map((each) => [each.channel_id, each.mention_count]),
  ),
});

async function play(steps) {
  const users = await Promise.all([1, 2, 3].map(() => instance.signUp()));
  const S = `/spheres/${(await users[0].createSphere({}, users[1], users[2])).id}`;
  const clients = [];
  for (const user of users) clients.push(await user.connect());
  const states = clients.map(({ snapshot }) => structuredClone(snapshot));
  async function look() {
    const o = users.find(({ id }) => id === ownerId);
    return { o, sphere: (await o.get(S)).body };
  }

  let ownerId = users[0].id;
  for (const [action, n, m] of steps) {
    const { o, sphere } = await look();
    const one = (items) => items[m % items.length]?.id ?? 5;
    const targets = {
      category: one(sphere.categories),
      channel: one(channelsOf(sphere)),
      role: one(sphere.roles),
      group: one((await o.get('/channels')).body),
    };
    expect((await ACTIONS[action]({ o, u: users[m % 3], S, n, ...targets })).status).toBeLessThan(
      500,
    );
    ownerId = (await instance.api.get(S)).body.owner_id;
  }

  const { o, sphere } = await look();
  const probes = [];
  for (const { id } of channelsOf(sphere)) probes.push(await o.say(id, 'Probe'));
  for (const [at, user] of users.entries()) {
    const { received } = clients[at];
    // This comes after everything above, so all of that has arrived with it.
    await user.make('/reports', { type: 'USER', id: 1, reason: 'x' });
    await clients[at].next('REPORT_CREATE');
    for (const event of received.slice(2)) applyEvent(states[at], event);
    expect(comparable(states[at])).toEqual(comparable((await user.connect()).snapshot));

    for (const { id, channel } of probes) {
      const isShown = (await user.get(`/channels/${channel.id}/messages/${id}`)).status === 200;
      expect(received.filter(({ op, d }) => op === 'MESSAGE_CREATE' && d.id === id)).toHaveLength(
        isShown ? 1 : 0,
      );
    }
  }
}

it('keeps a snapshot equal to a fresh one, and delivers a message exactly when REST shows it', async () => {
  const step = fc.noBias(fc.tuple(fc.nat(ACTIONS.length - 1), fc.nat(11), fc.nat(59)));
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 40, maxLength: 70 }), play), {
    seed: Number(process.env.STATE_SEED ?? 7160),
    numRuns: 10,
    endOnFailure: true,
  });
}, 180_000);
