import { startInstance, TestUser } from '@eludris/testing';
import { ROUTES } from '../routes';

const { password } = TestUser;
const thumb = { type: 'UNICODE', emoji: '👍' };

/**
 * For every route: the status that a guest, a stranger, a member and the owner get, and a body.
 * Paths name the owner's things, and `:user` is a bystander who is in the sphere too.
 */
const EXPECTED = {
  getInstanceInfo: ['200 200 200 200'],
  signUp: ['422 422 422 422', {}],
  editAccount: ['401 422 422 422', { password }],
  deleteAccount: ['401 401 401 401', { password: 'wrong' }],
  verifyAccount: ['401 422 422 422'],
  resendVerification: ['401 422 422 422'],
  requestPasswordReset: ['421 421 421 421', { email: 'a@example.org' }],
  resetPassword: ['422 422 422 422', { code: 1, email: 'a@example.org', password }],
  getUser: ['200 200 200 200'],
  getAvatar: ['404 404 404 404'],
  editProfile: ['401 200 200 200', { bio: 'x' }],
  createSession: ['422 422 422 422', {}],
  getSessions: ['401 200 200 200'],
  deleteSession: ['401 404 404 204', { password }],
  logOut: ['401 204 204 204'],

  postSphere: ['401 422 422 422', {}],
  getSpheres: ['401 200 200 200'],
  getSphere: ['200 200 200 200'],
  editSphere: ['401 403 403 200', { name: 'x' }],
  joinSphere: ['401 200 422 422'],
  getMember: ['200 200 200 200'],
  editMember: ['401 403 403 200', { nickname: 'x' }],
  deleteMember: ['401 401 401 204'],
  createEmoji: ['401 403 403 422', { name: 'xx', file_id: 1 }],
  getEmoji: ['200 200 200 200'],
  editEmoji: ['401 403 403 200', { name: 'xx' }],
  deleteEmoji: ['401 403 403 204'],

  createCategory: ['401 403 403 200', { name: 'x' }],
  editCategory: ['401 403 403 200', { name: 'x' }],
  deleteCategory: ['401 403 403 200'],
  getChannel: ['200 200 200 200'],
  createChannel: ['401 403 403 200', { name: 'x', type: 'TEXT' }],
  editChannel: ['401 403 403 200', { name: 'x' }],
  deleteChannel: ['401 403 403 200'],

  getMessages: ['401 401 200 200'],
  getMessage: ['401 401 200 200'],
  postMessage: ['401 401 200 200', { content: 'x' }],
  patchMessage: ['401 401 403 200', { content: 'x' }],
  deleteMessage: ['401 401 403 204'],
  addReaction: ['401 401 200 422', thumb],
  removeReaction: ['401 401 422 200', thumb],
  clearReactions: ['401 401 403 200'],
};

let instance, people;
beforeAll(async () => {
  instance = await startInstance({ services: ['oprish', 'effis'] });
  const names = ['stranger', 'member', 'owner', 'bystander'];
  people = Object.fromEntries(
    await Promise.all(names.map(async (name) => [name, await instance.signUp(name)])),
  );
});

/** A fresh sphere with one of everything, by the names of the path parameters. */
async function furnish(owner, ...members) {
  const { id, general: channelId } = await owner.createSphere({}, ...members);
  const base = `/spheres/${id}`;
  const { id: messageId } = await owner.say(channelId, 'Mine');
  await owner.post(`/channels/${channelId}/messages/${messageId}/reactions`, thumb);
  return {
    sphere: id,
    sphereId: id,
    channelId,
    messageId,
    categoryId: await owner.make(`${base}/categories`, { name: 'Mine' }),
    emojiId: await owner.make(`${base}/emojis`, {
      name: 'mine',
      file_id: await owner.uploadImage('emojis'),
    }),
    sessionId: owner.sessionId,
    user: members.at(-1)?.id,
  };
}

const call = (client, { method, path, name }, ids) =>
  client.send(
    method,
    path.replace(/:(\w+)/g, (_, key) => ids[key]),
    EXPECTED[name][1],
  );

it('knows every route, so that a new one cannot go untested', () => {
  expect(ROUTES.map(({ name }) => name).sort()).toEqual(Object.keys(EXPECTED).sort());
});

it.each(ROUTES)(
  '$method $path answers a guest, a stranger, a member and the owner',
  async (route) => {
    const actors = [people.stranger, people.member, people.owner];
    const [stranger, member, owner] = route.path.startsWith('/sessions')
      ? await Promise.all(actors.map((user) => user.anotherSession()))
      : actors;
    const ids = await furnish(owner, member, people.bystander);
    const statuses = [];
    for (const client of [instance.api, stranger, member, owner])
      statuses.push((await call(client, route, ids)).status);
    expect(statuses.join(' ')).toBe(EXPECTED[route.name][0]);
  },
);

const withTwoIds = ROUTES.filter(({ path }) => path.split(':').length > 2);

it.each(withTwoIds)(
  "$method $path refuses an ID from another's sphere under one's own",
  async (route) => {
    const { stranger, owner, bystander } = people;
    const [own, foreign] = [await furnish(stranger), await furnish(owner, bystander)];
    const look = async () => [
      (await owner.get(`/spheres/${foreign.sphereId}`)).body,
      (await owner.get(`/channels/${foreign.channelId}/messages`)).body,
    ];
    const before = await look();
    const [, first] = /:(\w+)/.exec(route.path);
    const { status } = await call(stranger, route, { ...foreign, [first]: own[first] });
    expect([404, 422]).toContain(status);
    expect(await look()).toEqual(before);
  },
);
