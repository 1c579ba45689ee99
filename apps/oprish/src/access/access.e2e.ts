import { isDeployed, ok, Site, TestUser } from '@eludris/testing';
import { toUlid } from '@eludris/revolt';
import { ALL_PERMISSIONS, PERMISSIONS } from '@eludris/todel';
import { REVOLT_ROUTES } from '../revolt';
import { ROUTES } from '../routes';
import { RELAYED } from './visitor-rules';

const { password } = TestUser;
const KEY = 'A'.repeat(43);
const thumb = { type: 'UNICODE', emoji: '👍' };

/**
 * For every route: the status that a guest, a stranger, a member and the owner get, and a body.
 * Paths name the owner's things, and `:user` is a bystander who is in the sphere too.
 */
const EXPECTED = {
  getInstanceInfo: ['200 200 200 200'],
  getWelcome: ['200 200 200 200'],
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
  getStorageUsage: ['401 200 200 200'],
  getUploads: ['401 200 200 200'],
  deleteUpload: ['401 404 404 204'],
  exportAccount: ['401 200 200 200'],
  getAccountSecurity: ['401 200 200 200'],
  confirmSession: ['401 204 204 204', { password }],
  startTwoFactor: ['401 200 200 200', { password }],
  enableTwoFactor: ['401 422 422 422', { code: 'x' }],
  disableTwoFactor: ['401 401 401 401', { password: 'wrong', code: 'x' }],
  replaceRecoveryCodes: ['401 401 401 401', { password: 'wrong', code: 'x' }],
  startSignIn: ['422 422 422 422', { provider: 'x' }],
  finishSignIn: ['422 422 422 422', { attempt: 'x', query: '' }],
  createProvenSession: ['422 422 422 422', { proof: 'x', platform: 'x', client: 'x' }],
  linkIdentity: ['401 401 401 401', { password: 'wrong', proof: 'x' }],
  unlinkIdentity: ['401 404 404 404', { password }],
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
  searchMessages: ['401 401 200 200'],
  searchSphere: ['401 403 200 200'],
  bulkDeleteMessages: ['401 401 403 204', { ids: [1] }],
  startTyping: ['401 401 204 204'],
  stopTyping: ['401 401 204 204'],
  markRead: ['401 401 200 200'],
  markAllRead: ['401 200 200 200'],
  getPins: ['401 401 200 200'],
  pinMessage: ['401 401 403 204'],
  unpinMessage: ['401 401 403 204'],

  setSphereLevel: ['401 403 200 200', { level: 'ALL' }],
  setChannelLevel: ['401 401 200 200', { level: 'ALL' }],
  getPushKey: ['401 200 200 200'],
  subscribeToPush: ['401 422 422 422', { endpoint: 'x', keys: { p256dh: 'x', auth: 'x' } }],
  unsubscribeFromPush: ['401 204 204 204'],

  discoverSpheres: ['200 200 200 200'],
  getMembers: ['200 200 200 200'],
  handOverSphere: ['401 403 403 422', { user_id: 1 }],
  removeSphere: ['401 403 403 204'],
  createInvite: ['401 403 200 200'],
  getInvites: ['401 403 200 200'],
  getInvite: ['200 200 200 200'],
  acceptInvite: ['401 200 422 422'],
  deleteInvite: ['401 403 403 204'],

  createRole: ['401 403 403 200', { name: 'x' }],
  editRole: ['401 403 403 200', { name: 'x' }],
  deleteRole: ['401 403 403 204'],
  assignRole: ['401 403 403 204'],
  unassignRole: ['401 403 403 204'],
  setChannelPermissions: ['401 403 403 200', { allow: 1, deny: 0 }],

  getBans: ['401 403 403 200'],
  getBan: ['401 403 403 404'],
  banUser: ['401 403 403 204'],
  unbanUser: ['401 403 403 404'],
  timeOutMember: ['401 403 403 204', { seconds: 60 }],
  getTimeout: ['401 403 403 404'],
  getAuditLog: ['401 403 403 200'],
  createReport: ['401 200 200 200', { type: 'USER', id: 1, reason: 'x' }],

  getSettings: ['401 200 200 200'],
  editSettings: ['401 200 200 200', { a: 1 }],
  getRelationships: ['401 200 200 200'],
  addFriend: ['401 200 200 200'],
  removeFriend: ['401 200 200 200'],
  blockUser: ['401 200 200 200'],
  unblockUser: ['401 200 200 200'],
  getConversations: ['401 200 200 200'],
  openDirectChannel: ['401 200 200 200'],
  closeConversation: ['401 422 422 422'],
  createGroup: ['401 200 200 200', { name: 'x' }],
  editGroup: ['401 404 403 200', { name: 'x' }],
  addGroupMember: ['401 404 422 422'],
  removeGroupMember: ['401 404 403 204'],

  createBot: ['401 422 422 422', { username: '' }],
  getBots: ['401 200 200 200'],
  resetBotToken: ['401 404 404 200'],
  deleteBot: ['401 404 404 204'],
  createWebhook: ['401 403 403 200', { name: 'x' }],
  getWebhooks: ['401 403 403 200'],
  deleteWebhook: ['401 403 403 204'],
  executeWebhook: ['204 204 204 204', { content: 'x' }],
  executeSlackWebhook: ['200 200 200 200', { text: 'x' }],
  // Each is let in, and then lacks the header that names the event.
  executeGitHubWebhook: ['422 422 422 422', {}],

  getPosts: ['401 200 200 200'],
  getFeed: ['401 200 200 200'],
  getPost: ['401 200 200 200'],
  createPost: ['401 403 200 200', { type: 'TEXT', title: 'x' }],
  editPost: ['401 403 403 200', { title: 'x' }],
  deletePost: ['401 403 403 204'],
  votePost: ['401 403 200 200', { value: 1 }],
  votePoll: ['401 403 200 200', { choice: 0 }],
  getComments: ['401 200 200 200'],
  getComment: ['401 200 200 200'],
  createComment: ['401 403 200 200', { content: 'x' }],
  editComment: ['401 403 403 200', { content: 'x' }],
  deleteComment: ['401 403 403 204'],
  voteComment: ['401 403 200 200', { value: 1 }],
  getTags: ['401 200 200 200'],
  createTag: ['401 403 403 200', { name: 'x' }],
  editTag: ['401 403 403 200', { name: 'x' }],
  deleteTag: ['401 403 403 204'],
  getPostInbox: ['401 403 200 200'],
  markPostsRead: ['401 403 200 200'],
  searchPosts: ['401 200 200 200'],

  getSocialCredit: ['401 200 200 200'],
  followUser: ['401 204 204 204'],
  unfollowUser: ['401 204 204 204'],
  getFollows: ['401 200 200 200'],
  getFollowers: ['401 200 200 200'],
  getFollowing: ['401 200 200 200'],
  applyForSphere: ['401 403 403 200', { namespace: 'mine' }],
  getSphereApplication: ['401 403 403 200'],
  withdrawForSphere: ['401 403 403 204'],
  applyForBot: ['401 404 404 200', {}],
  getBotApplication: ['401 404 404 200'],
  withdrawForBot: ['401 404 404 204'],

  setCommands: ['401 403 403 403', { commands: [] }],
  getCommands: ['401 401 200 200'],
  // Members are let in, and then name no bot.
  createInteraction: ['401 401 422 422', { type: 'COMMAND', name: 'x' }],
  answerInteraction: ['401 404 404 404', { type: 'DEFER' }],

  // Members are let in, and then find voice turned off.
  joinVoice: ['401 401 421 421'],
  leaveVoice: ['401 401 204 204'],
  declineCall: ['401 422 422 422'],
  editMemberVoice: ['401 403 403 200', { mute: true }],

  getUserKeys: ['401 200 200 200'],
  getOwnKeys: ['401 200 200 200'],
  putKeys: ['401 422 422 422', { generations: [], recovery: 'AQ', proof: 'AQ' }],
  trustSession: ['401 422 422 422', { proof: 'AQ' }],
  requestPairing: ['401 204 204 204', { pairing_key: KEY }],
  answerPairing: ['401 404 404 204', { pairing_key: KEY, pairing_seed: 'AQ' }],
  getChains: ['401 200 200 200'],
  getChain: ['401 403 200 200'],
  getChainSurvey: ['401 403 200 200'],
  // Members are let in, and then find no chain.
  appendToChain: ['401 403 409 409', { position: 1, links: ['AQ'] }],
  deliverWraps: ['401 403 409 409', { pubkey: KEY, wraps: [] }],
  discardWrap: ['401 403 422 422'],

  getSnapshot: ['401 200 200 200'],
  getVisits: ['401 200 200 200'],
  // Each is let in, and then names this very instance, or someone on it.
  findInstance: ['401 422 422 422', { address: '' }],
  startVisit: ['401 422 422 422'],
  endVisit: ['401 404 404 404'],
  openDirectByHandle: ['401 200 200 200'],
  addFriendByHandle: ['401 200 200 200'],
  blockHandle: ['401 204 204 204'],
  unblockHandle: ['401 204 204 204'],

  claimAdmin: ['401 403 403 403', { code: 'x' }],
};

/** What an admin gets. To everyone else these are closed. */
const FOR_ADMINS = {
  ...{ adminGetOverview: 200, adminGetLog: 200, adminGetUsers: 200, adminGetUploads: 200 },
  ...{ adminGetInvites: 200, adminCreateInvite: 200, adminRevokeInvite: 404 },
  ...{ adminDisableUser: 204, adminEnableUser: 204, adminEraseUser: 204, adminResetTwoFactor: 204 },
  ...{ adminPromoteUser: 204, adminDemoteUser: 204, adminGetReports: 200, adminCloseReport: 204 },
  ...{ adminRemoveSphere: 204, adminRemoveMessage: 204, adminRemoveFile: 204 },
  ...{ adminAward: 204, adminGetApplications: 200, adminDecide: 204 },
  ...{ adminGetPeers: 200, adminAllowPeer: 204, adminBlockPeer: 204, adminAcceptPeerKey: 404 },
  adminForwardReport: 422,
};
for (const name of Object.keys(FOR_ADMINS)) EXPECTED[name] = ['401 403 403 403'];
EXPECTED.adminAward.push({ amount: 1, reason: 'x', everyone: true });
EXPECTED.adminDecide.push({ approved: false });
EXPECTED.adminBlockPeer.push({});
EXPECTED.adminAcceptPeerKey.push({ fingerprint: 'x' });

/** What cannot be called from another instance, besides the admins' routes. The rest is in `RELAYED`. */
const HOME_ONLY = `getWelcome signUp editAccount deleteAccount verifyAccount resendVerification
  requestPasswordReset resetPassword getAvatar editProfile createSession getSessions deleteSession
  exportAccount getAccountSecurity confirmSession startTwoFactor enableTwoFactor disableTwoFactor
  replaceRecoveryCodes startSignIn finishSignIn createProvenSession linkIdentity unlinkIdentity logOut
  getPushKey subscribeToPush unsubscribeFromPush getSettings editSettings claimAdmin
  getOwnKeys putKeys trustSession requestPairing answerPairing
  postSphere handOverSphere removeSphere createGroup createBot getBots resetBotToken deleteBot
  createWebhook executeWebhook executeSlackWebhook executeGitHubWebhook setCommands answerInteraction
  applyForSphere getSphereApplication withdrawForSphere applyForBot getBotApplication withdrawForBot
  getVisits findInstance startVisit endVisit openDirectByHandle addFriendByHandle blockHandle unblockHandle`
  .split(/\s+/)
  .concat(Object.keys(FOR_ADMINS));

let site, instance, people, visitors;
beforeAll(async () => {
  const options = {
    deployed: isDeployed,
    services: ['oprish', 'effis'],
    settings: { voice: { enabled: false } },
  };
  const home = await Site.start(options);
  ({ instance } = site = await Site.start(options));
  visitors = await Promise.all(
    ['stranger', 'member'].map(async (name) => {
      const user = await home.signUp(name);
      await ok(user.put(`/visits/${site.host}`));
      const client = site.for(user);
      return Object.assign(client, { id: (await ok(client.get('/users/@me'))).id });
    }),
  );
  const names = ['stranger', 'member', 'owner', 'bystander', 'trustee', 'admin'];
  people = Object.fromEntries(
    await Promise.all(names.map(async (name) => [name, await instance.signUp(name)])),
  );
  people.bot = await people.trustee.createBot();
  await ok(people.admin.post('/admin/claim', { code: await instance.claimCode() }));
  people.adminsBot = await people.admin.createBot();
});

/** A fresh sphere with all that the route's path names, by the names of its parameters. */
async function furnish({ name, path }, owner, ...members) {
  const { id, general } = await owner.createSphere({ type: 'HYBRID' }, ...members);
  const base = `/spheres/${id}`;
  const { id: messageId } = path.includes(':messageId') && (await owner.say(general, 'Mine'));
  if (/reactions/.test(path))
    await owner.post(`/channels/${general}/messages/${messageId}/reactions`, thumb);
  const roleId = path.includes(':role') && (await owner.make(`${base}/roles`, { name: 'Mine' }));
  const { id: webhookId, token } =
    path.includes(':webhookId') &&
    (await ok(owner.post(`/channels/${general}/webhooks`, { name: 'Mine' })));
  const group = { name: 'Mine', members: members.map((member) => member.id) };
  const poll = { type: 'POLL', title: 'Mine', options: ['a', 'b'] };
  const postId = /:(post|comment)Id/.test(path) && (await owner.make(`${base}/posts`, poll));
  const voice =
    name === 'joinVoice'
      ? await owner.make(`${base}/channels`, { name: 'Mine', type: 'VOICE' })
      : undefined;
  const botId =
    path.includes(':botId') && (await owner.post('/bots', { username: `bot${id}` })).body.user.id;
  if (/verification|applications/.test(path))
    await ok(owner.put(`${botId ? `/bots/${botId}` : base}/verification`, { namespace: 'mine' }));
  if (name === 'answerPairing') await ok(owner.put('/keys/pairing', { pairing_key: KEY }));
  return {
    ...{ postId, botId, targetId: id, upToId: 1, interactionId: 1 },
    commentId: postId && (await owner.make(`/posts/${postId}/comments`, { content: 'Mine' })),
    tagId: path.includes(':tagId') && (await owner.make(`${base}/tags`, { name: 'Mine' })),
    sphere: id,
    sphereId: id,
    placeId: id,
    channelId: /[a-z]Group(Member)?$/.test(name)
      ? await owner.make('/channels', group)
      : (voice ?? general),
    messageId,
    roleId,
    role: roleId,
    webhookId,
    token,
    code: path.includes(':code') && (await owner.post(`${base}/invites`)).body.code,
    categoryId:
      path.includes(':categoryId') && (await owner.make(`${base}/categories`, { name: 'Mine' })),
    emojiId:
      path.includes(':emojiId') &&
      (await owner.make(`${base}/emojis`, {
        name: 'mine',
        file_id: await owner.uploadImage('emojis'),
      })),
    fileId:
      path.includes(':file') &&
      (
        await ok(
          instance.effis.with({ authorization: owner.token }).upload('Mine', 'a.txt', '/v0.4'),
        )
      ).id,
    get file() {
      return this.fileId;
    },
    reportId:
      path.includes(':reportId') &&
      (await owner.make('/reports', { type: 'USER', id: 1, reason: 'x' })),
    host: path.startsWith('/admin') ? 'peer.invalid' : site.host,
    handle: path.includes(':handle') && (await site.signUp()).handle,
    userId: owner.id,
    sessionId: owner.sessionId,
    // Someone new for these, or a block would carry over to the next test.
    user: (/^(\/admin)?\/users\/:user/.test(path) ? await instance.signUp() : members.at(-1))?.id,
  };
}

const call = (client, { method, path, name }, ids) =>
  client.send(
    method,
    `${path.replace(/:(\w+)/g, (_, key) => ids[key])}?query=x`,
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
    const ids = await furnish(route, owner, member, people.bystander);
    const statuses = [];
    for (const client of [instance.api, stranger, member, owner])
      statuses.push((await call(client, route, ids)).status);
    expect(statuses.join(' ')).toBe(EXPECTED[route.name][0]);
    await people.owner.delete(`/spheres/${ids.sphere}`);
  },
);

it.each(ROUTES.filter(({ name }) => name in FOR_ADMINS))(
  '$method $path lets an admin in, but not their bot',
  async (route) => {
    const ids = await furnish(route, people.owner);
    expect((await call(people.adminsBot, route, ids)).status).toBe(403);
    expect((await call(people.admin, route, ids)).status).toBe(FOR_ADMINS[route.name]);
    await people.owner.delete(`/spheres/${ids.sphere}`);
  },
);

const FOR_ALL = ROUTES.filter(({ name }) => !(name in FOR_ADMINS));

it.each(
  FOR_ALL.filter(({ path }) => /:(sphere|channelId|emojiId|postId|commentId|placeId)/.test(path)),
)('$method $path hides a private sphere from a stranger and from an admin', async (route) => {
  const { stranger, owner, bystander } = people;
  const ids = await furnish(route, owner, bystander);
  await owner.patch(`/spheres/${ids.sphere}`, { private: true });
  // Message routes answer 401 for a channel that does not exist.
  const asIfMissing =
    /^\/channels\/.*\/(messages|search|typing|ack|pins|notifications|commands|interactions|voice)/.test(
      route.path,
    )
      ? 401
      : 404;
  for (const outsider of [stranger, people.admin])
    expect((await call(outsider, route, ids)).status).toBe(asIfMissing);
  await owner.delete(`/spheres/${ids.sphere}`);
});

const inSphere = FOR_ALL.filter(
  ({ path, name }) =>
    /:(sphere|(channel|emoji|webhook|post|comment|place)Id)/.test(path) && !/Group/.test(name),
);

/** A private sphere in which someone and their bot may do anything, and have each made a webhook. */
async function trusted(route) {
  const { owner, bystander, trustee, bot } = people;
  const ids = await furnish(route, owner, trustee, bot, bystander);
  const base = `/spheres/${ids.sphere}`;
  const role = await owner.make(`${base}/roles`, { name: 'Trusted', allow: ALL_PERMISSIONS });
  if (ids.roleId) await ok(owner.patch(`${base}/roles/${ids.roleId}`, { rank: 9 }));
  for (const { id } of [trustee, bot]) await ok(owner.put(`${base}/members/${id}/roles/${role}`));
  const { id: webhookId, token } =
    !!ids.webhookId &&
    (await ok(bot.post(`/channels/${ids.channelId}/webhooks`, { name: 'Theirs' })));
  await ok(owner.patch(base, { private: true }));
  return { ...ids, webhookId, token, base };
}

it.each(inSphere)(
  '$method $path holds a timeout and a ban against a member, their bot and its webhook',
  async (route) => {
    const { owner, stranger, trustee, bot } = people;
    const ids = await trusted(route);
    const statusOf = async (client) => (await call(client, route, ids)).status;
    const both = async () => [await statusOf(trustee), await statusOf(bot)];
    const isWebhook = route.path.startsWith('/webhooks');

    await ok(owner.put(`${ids.base}/members/${trustee.id}/timeout`, { seconds: 600 }));
    const [ofMember, ofBot] = await both();
    expect(ofBot).toBe(ofMember);
    if (route.method !== 'GET' && !/^(mark(Posts)?Read|set\w+Level|leaveVoice)$/.test(route.name))
      expect([401, 403, 422]).toContain(ofMember);
    if (isWebhook) expect(ofMember).toBe(403);

    await ok(owner.put(`${ids.base}/members/${trustee.id}/timeout`, { seconds: 0 }));
    await ok(owner.put(`${ids.base}/bans/${trustee.id}`));
    const ofStranger = await statusOf(stranger);
    expect(isWebhook ? [403] : [401, 404]).toContain(ofStranger);
    expect(await both()).toEqual([ofStranger, ofStranger]);
    await owner.delete(ids.base);
  },
);

// Anyone can be banned or invited, and a read marker is only a number.
const OPEN_TO_ANY_ID = ['banUser', 'addGroupMember', 'markRead', 'markPostsRead'];
const withTwoIds = ROUTES.filter(
  ({ path, name }) => path.split(':').length > 2 && !OPEN_TO_ANY_ID.includes(name),
);

it.each(withTwoIds)(
  "$method $path refuses an ID from another's sphere under one's own",
  async (route) => {
    const { stranger, owner, bystander } = people;
    const [own, foreign] = [await furnish(route, stranger), await furnish(route, owner, bystander)];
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

describe('for visitors', () => {
  it('every route says whether it is relayed', () => {
    expect([...RELAYED, ...HOME_ONLY].sort()).toEqual(ROUTES.map(({ name }) => name).sort());
  });

  it.each(ROUTES.filter(({ name }) => HOME_ONLY.includes(name)))(
    '$method $path is not relayed',
    async ({ method, path }) => {
      const reply = await visitors[1].send(method, path.replace(/:\w+/g, '1'), {});
      expect([404, 405]).toContain(reply.status);
      expect(reply.body.instance).toBeUndefined();
    },
  );

  /** A host's 401 reaches a visitor as 403. */
  const asRelayed = (status) => `${status}`.replaceAll('401', '403');

  it.each(ROUTES.filter(({ name }) => RELAYED.has(name)))(
    '$method $path answers them as it does a stranger and a member, and holds a ban',
    async (route) => {
      const [{ owner, bystander }, [stranger, member]] = [people, visitors];
      const ids = await furnish(route, owner, member, bystander);
      const statusOf = async (client) => (await call(client, route, ids)).status;
      const [, ...expected] = EXPECTED[route.name][0].split(' ', 3);
      expect(`${await statusOf(stranger)} ${await statusOf(member)}`).toBe(
        asRelayed(expected.join(' ')),
      );
      if (inSphere.includes(route)) {
        await ok(owner.patch(`/spheres/${ids.sphere}`, { private: true }));
        await ok(owner.put(`/spheres/${ids.sphere}/bans/${member.id}`));
        expect(`${await statusOf(member)}`).toBe(asRelayed(await statusOf(people.stranger)));
      }
      await owner.delete(`/spheres/${ids.sphere}`);
    },
  );
});

describe("in Revolt's dialect", () => {
  const rule = { permissions: { allow: 1, deny: 0 } };
  /** Where it differs from that of the route which it stands for. */
  const BODIES = {
    'POST /auth/session/login': {},
    'PATCH /users/:user': { profile: { content: 'x' } },
    'POST /users/friend': ({ user }) => ({ username: `${user}` }),
    'POST /servers/create': { name: '' },
    'POST /servers/:sphere/channels': { name: 'x' },
    'PUT /channels/:channelId/permissions/:role': rule,
    'DELETE /channels/:channelId/messages/bulk': { ids: [toUlid(1)] },
    'POST /channels/:channelId/search': { query: 'x' },
    'PATCH /servers/:sphere/roles/ranks': async ({ sphere }) => {
      await people.owner.make(`/spheres/${sphere}/roles`, { name: 'Last' });
      const { roles } = await ok(people.owner.get(`/spheres/${sphere}`));
      return { ranks: roles.sort((a, b) => b.rank - a.rank).map(({ id }) => toUlid(id)) };
    },
    'PUT /servers/:sphere/permissions/default': { permissions: 0 },
    'PUT /servers/:sphere/permissions/:roleId': rule,
    'PUT /custom/emoji/:file': ({ sphere }) => ({ name: 'xx', parent: { id: toUlid(sphere) } }),
  };
  /** For a stranger, a member and the owner, where no one route of ours does the same. */
  const OUTCOMES = {
    'DELETE /servers/:sphere': 'no yes yes',
    'GET /users/:user/default_avatar': 'yes yes yes',
    'GET /channels/:channelId/members': 'no yes yes',
  };
  const lineOf = ({ method, path }) => `${method} ${path}`;
  const theirs = (user) =>
    instance.oprish.under('/revolt').with(user ? { 'x-session-token': user.token } : {});

  /** Ours as well, so that all is there which either path names. */
  function furnishingFor(route) {
    const { name, path } = ROUTES.find((each) => each.name === route.as);
    return {
      name: route.path.endsWith(':channelId/members') ? 'editGroup' : name,
      path: route.path + path,
    };
  }

  async function ask(user, route, ids) {
    const isSelf = lineOf(route) === 'PATCH /users/:user';
    const words = {
      code: ids.code,
      emoji: encodeURIComponent(thumb.emoji),
      ...(isSelf && { user: '@me' }),
    };
    const path = route.path.replace(/:(\w+)/g, (_, key) => words[key] ?? toUlid(ids[key] || 1));
    const body = BODIES[lineOf(route)] ?? EXPECTED[route.as][1];
    const reply = await theirs(user).send(
      route.method,
      `${path}?query=x`,
      typeof body === 'function' ? await body(ids) : body,
    );
    expect(reply.status).toBeLessThan(500);
    return reply.status;
  }
  const yesOrNo = (status) => (status < 300 ? 'yes' : 'no');

  it.each(REVOLT_ROUTES)('$method $path lets in whom $as does', async (route) => {
    const actors = [people.stranger, people.member, people.owner];
    const [stranger, member, owner] = route.path.startsWith('/auth')
      ? await Promise.all(actors.map((user) => user.anotherSession()))
      : actors;
    const ids = await furnish(furnishingFor(route), owner, member, people.bystander);
    const [ofGuest, ...ours] = EXPECTED[route.as][0].split(' ');
    const guest = await ask(undefined, route, ids);
    if (route.isOpen)
      expect(yesOrNo(guest)).toBe(OUTCOMES[lineOf(route)] ? 'yes' : yesOrNo(ofGuest));
    else expect(guest).toBe(401);

    const outcomes = [];
    for (const user of [stranger, member, owner])
      outcomes.push(yesOrNo(await ask(user, route, ids)));
    // A reaction that is there already, or is not, is no fault in Revolt.
    const expected = ours.map((status) =>
      /Reaction$/.test(route.as) && status === '422' ? 200 : status,
    );
    expect(outcomes.join(' ')).toBe(OUTCOMES[lineOf(route)] ?? expected.map(yesOrNo).join(' '));
    await people.owner.delete(`/spheres/${ids.sphere}`);
  });

  const withinSphere = REVOLT_ROUTES.filter(
    ({ path }) =>
      /:(sphere|channelId|emojiId|file)/.test(path) && !/recipients|:channelId\/members/.test(path),
  );

  it.each(withinSphere)('$method $path holds privacy, a timeout and a ban', async (route) => {
    const { owner, stranger, admin, trustee, bot } = people;
    const ids = await trusted(furnishingFor(route));
    const statusesOf = async (...users) => [
      await ask(users[0], route, ids),
      await ask(users[1], route, ids),
    ];
    expect(await statusesOf(stranger, admin)).toEqual([404, 404]);

    await ok(owner.put(`${ids.base}/members/${trustee.id}/timeout`, { seconds: 600 }));
    const isHarmless =
      route.method === 'GET' || /(search|\/ack.*|^DELETE \/servers\/:sphere)$/.test(lineOf(route));
    if (!isHarmless && route.as !== 'removeReaction')
      expect((await statusesOf(trustee, bot)).map(yesOrNo)).toEqual(['no', 'no']);

    await ok(owner.put(`${ids.base}/bans/${trustee.id}`));
    expect(await statusesOf(trustee, bot)).toEqual([404, 404]);
    await owner.delete(ids.base);
  });

  it.each(withinSphere.filter(({ path }) => path.includes(':channelId')))(
    '$method $path hides a channel from a member who may not see it',
    async (route) => {
      const { owner, member, bystander } = people;
      const ids = await furnish(furnishingFor(route), owner, member, bystander);
      const hidden = { allow: 0, deny: PERMISSIONS.ViewChannel };
      await ok(owner.put(`/channels/${ids.channelId}/permissions/default`, hidden));
      expect(await ask(member, route, ids)).toBe(404);
      await owner.delete(`/spheres/${ids.sphere}`);
    },
  );
});
