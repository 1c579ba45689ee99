import type * as t from '@eludris/todel';

interface Operation<Path, Reply, Body, Query> {
  method: string;
  path: Path;
  /** Only carries the types. */
  shape?: { reply: Reply; body: Body; query: Query };
}

/** In two calls, so that the path's type is inferred while the others are given. */
const op =
  <Reply = undefined, Body = undefined, Query = unknown>() =>
  <Path extends string>(method: string, path: Path): Operation<Path, Reply, Body, Query> => ({
    method,
    path,
  });

type Named = { name: string };
type WithPassword = { password: string };
type Backward = { before?: t.Id; limit?: number };
type Forward = { after?: t.Id; limit?: number };
type Lazy = { members?: 'lazy' };
type Bot = { user: t.User; token: string };
type GroupFields = { name?: string; icon?: t.Id | null; topic?: string | null };

const S = '/spheres/{sphere}';
const BY_ID = '/spheres/{sphereId}';
const C = '/channels/{channelId}';
const M = `${C}/messages/{messageId}` as const;

/** By the operation IDs of the OpenAPI document, against which a test checks this table. */
export const OPERATIONS = {
  getInstanceInfo: op<t.InstanceInfo, undefined, { rate_limits?: boolean }>()('GET', '/'),

  signUp: op<t.User, t.UserCreate>()('POST', '/users'),
  editAccount: op<t.User, t.UserEdit>()('PATCH', '/users'),
  deleteAccount: op<undefined, WithPassword>()('DELETE', '/users'),
  getUser: op<t.User>()('GET', '/users/{user}'),
  editProfile: op<t.User, t.ProfileEdit>()('PATCH', '/users/profile'),
  verifyAccount: op<undefined, undefined, { code: string }>()('POST', '/users/verify'),
  resendVerification: op()('POST', '/users/resend-verification'),
  requestPasswordReset: op<undefined, { email: string }>()('POST', '/users/reset-password'),
  resetPassword: op<undefined, WithPassword & { code: number; email: string }>()(
    'PATCH',
    '/users/reset-password',
  ),
  createSession: op<t.SessionCreated, t.SessionCreate>()('POST', '/sessions'),
  getSessions: op<t.Session[]>()('GET', '/sessions'),
  deleteSession: op<undefined, WithPassword>()('DELETE', '/sessions/{sessionId}'),
  logOut: op()('DELETE', '/sessions'),
  getSettings: op<t.UserSettings>()('GET', '/users/@me/settings'),
  editSettings: op<t.UserSettings, t.UserSettings>()('PATCH', '/users/@me/settings'),

  postSphere: op<t.Sphere, t.SphereCreate>()('POST', '/spheres'),
  getSpheres: op<t.Sphere[], undefined, Lazy>()('GET', '/spheres'),
  discoverSpheres: op<t.Sphere[], undefined, { query?: string; offset?: number; limit?: number }>()(
    'GET',
    '/discover',
  ),
  getSphere: op<t.Sphere, undefined, Lazy>()('GET', S),
  editSphere: op<t.Sphere, t.SphereEdit>()('PATCH', S),
  removeSphere: op()('DELETE', S),
  joinSphere: op<t.Sphere>()('GET', `${S}/join`),
  handOverSphere: op<undefined, { user_id: t.Id }>()('PUT', `${S}/owner`),
  getMembers: op<t.Member[], undefined, Forward>()('GET', `${S}/members`),
  getMember: op<t.Member>()('GET', `${S}/members/{user}`),
  editMember: op<t.Member, t.MemberEdit>()('PATCH', `${S}/members/{user}`),
  deleteMember: op()('DELETE', `${S}/members/{user}`),
  createInvite: op<t.Invite, { max_uses?: number; expires_in?: number }>()('POST', `${S}/invites`),
  getInvites: op<t.Invite[]>()('GET', `${S}/invites`),
  getInvite: op<t.Sphere>()('GET', '/invites/{code}'),
  acceptInvite: op<t.Sphere>()('POST', '/invites/{code}'),
  deleteInvite: op()('DELETE', '/invites/{code}'),
  createEmoji: op<t.Emoji, Named & { file_id: t.Id }>()('POST', `${S}/emojis`),
  getEmoji: op<t.Emoji>()('GET', '/emojis/{emojiId}'),
  editEmoji: op<t.Emoji, Named>()('PATCH', '/emojis/{emojiId}'),
  deleteEmoji: op()('DELETE', '/emojis/{emojiId}'),

  createCategory: op<t.Category, Named>()('POST', `${BY_ID}/categories`),
  editCategory: op<t.Category, t.CategoryEdit>()('PATCH', `${BY_ID}/categories/{categoryId}`),
  deleteCategory: op()('DELETE', `${BY_ID}/categories/{categoryId}`),
  createChannel: op<t.SphereChannel, t.ChannelCreate>()('POST', `${BY_ID}/channels`),
  editChannel: op<t.SphereChannel, t.ChannelEdit>()('PATCH', `${BY_ID}/channels/{channelId}`),
  deleteChannel: op()('DELETE', `${BY_ID}/channels/{channelId}`),
  getChannel: op<t.Channel>()('GET', C),

  getMessages: op<t.Message[], undefined, Backward & Forward & { sort?: 'newest' | 'oldest' }>()(
    'GET',
    `${C}/messages`,
  ),
  searchMessages: op<t.Message[], undefined, Backward & { query: string }>()('GET', `${C}/search`),
  postMessage: op<t.Message, t.MessageCreate>()('POST', `${C}/messages`),
  getMessage: op<t.Message>()('GET', M),
  patchMessage: op<t.Message, t.MessageEdit>()('PATCH', M),
  deleteMessage: op()('DELETE', M),
  bulkDeleteMessages: op<undefined, { ids: t.Id[] }>()('POST', `${C}/messages/bulk-delete`),
  addReaction: op<t.Message, t.EmojiRef>()('POST', `${M}/reactions`),
  removeReaction: op<t.Message, t.EmojiRef>()('DELETE', `${M}/reactions`),
  clearReactions: op<t.Message, undefined, { emoji?: string }>()('DELETE', `${M}/reactions/clear`),
  startTyping: op()('POST', `${C}/typing`),
  stopTyping: op()('DELETE', `${C}/typing`),
  markRead: op<t.ReadMarker>()('PUT', `${C}/ack/{messageId}`),

  createRole: op<t.Role, t.RoleCreate>()('POST', `${S}/roles`),
  editRole: op<t.Role, t.RoleEdit>()('PATCH', `${S}/roles/{roleId}`),
  deleteRole: op()('DELETE', `${S}/roles/{roleId}`),
  assignRole: op()('PUT', `${S}/members/{user}/roles/{roleId}`),
  unassignRole: op()('DELETE', `${S}/members/{user}/roles/{roleId}`),
  setChannelPermissions: op<t.SphereChannel, t.PermissionRule>()('PUT', `${C}/permissions/{role}`),

  getBans: op<t.Ban[], undefined, Forward>()('GET', `${S}/bans`),
  getBan: op<t.Ban>()('GET', `${S}/bans/{user}`),
  banUser: op<undefined, { reason?: string }>()('PUT', `${S}/bans/{user}`),
  unbanUser: op()('DELETE', `${S}/bans/{user}`),
  timeOutMember: op<undefined, { seconds: number }>()('PUT', `${S}/members/{user}/timeout`),
  getAuditLog: op<t.AuditEntry[], undefined, Backward>()('GET', `${S}/audit-log`),
  createReport: op<
    { id: t.Id },
    { type: 'MESSAGE' | 'USER' | 'SPHERE'; id: t.Id; reason: string }
  >()('POST', '/reports'),

  getRelationships: op<t.Relationship[]>()('GET', '/relationships'),
  addFriend: op<t.Relationship>()('PUT', '/users/{user}/friend'),
  removeFriend: op<t.Relationship>()('DELETE', '/users/{user}/friend'),
  blockUser: op<t.Relationship>()('PUT', '/users/{user}/block'),
  unblockUser: op<t.Relationship>()('DELETE', '/users/{user}/block'),
  getConversations: op<t.Conversation[]>()('GET', '/channels'),
  openDirectChannel: op<t.Conversation>()('POST', '/users/{user}/dm'),
  createGroup: op<t.Conversation, GroupFields & Named & { members?: t.Id[] }>()(
    'POST',
    '/channels',
  ),
  editGroup: op<t.Conversation, GroupFields>()('PATCH', C),
  addGroupMember: op<t.Conversation>()('PUT', `${C}/members/{user}`),
  removeGroupMember: op()('DELETE', `${C}/members/{user}`),

  createBot: op<Bot, { username: string }>()('POST', '/bots'),
  getBots: op<t.User[]>()('GET', '/bots'),
  resetBotToken: op<Bot>()('POST', '/bots/{botId}/token'),
  deleteBot: op()('DELETE', '/bots/{botId}'),
  createWebhook: op<t.Webhook, Named>()('POST', `${C}/webhooks`),
  getWebhooks: op<t.Webhook[]>()('GET', `${C}/webhooks`),
  deleteWebhook: op()('DELETE', `${C}/webhooks/{webhookId}`),
};

type NamesIn<Path> = Path extends `${string}{${infer Name}}${infer Rest}`
  ? Name | NamesIn<Rest>
  : never;
type ParamsOf<Path> = {
  [Name in NamesIn<Path>]: Name extends `${string}Id` ? t.Id : t.Id | string;
};

type Call<Each> =
  Each extends Operation<infer Path, infer Reply, infer Body, infer Query>
    ? (
        input: ParamsOf<Path> & Query & (Body extends undefined ? unknown : { body: Body }),
      ) => Promise<Reply>
    : never;

type OptionalInput<Method> = Method extends (input: infer Input) => infer Result
  ? object extends Input
    ? (input?: Input) => Result
    : Method
  : never;

/** One method for each route. Its argument holds the path's and the query's values, and `body`. */
export type Api = {
  [Name in keyof typeof OPERATIONS]: OptionalInput<Call<(typeof OPERATIONS)[Name]>>;
};
