/** How encryption treats each call and each event. One that is not listed here does not compile. */
import type { ServerPayload } from '@eludris/todel';
import type { Api } from '../operations';

export type ItemKind = 'message' | 'post' | 'comment';

export interface Treatment {
  /**
   * The request has a user's words, for the place that this parameter leads to. They go out only once
   * that is known to be plain. Otherwise `SEALED` in calls.ts takes the call.
   */
  writesTo?: 'channel' | 'sphere' | 'post' | 'comment' | 'interaction';
  /** A body with only these fields has no such words. */
  clear?: string[];
  /** The reply or the event has one of these, or a list. Items are verified, and encrypted places are pinned. */
  gives?: ItemKind | 'place' | 'snapshot';
  /** The field that has them, if that is not the whole. */
  at?: string;
  /** It needs more than that, from `HANDLERS` in calls.ts or events.ts. */
  hasHandler?: true;
  /** An event with text, which must not be delivered unless its handler has run. */
  hasText?: true;
  /** Why it is passed on as the instance's word, though it can show an item or a place. */
  unchecked?: string;
}

/** It carries nobody's words to or from a place, and what comes back is the instance's word. */
const AS_IS = {};
const HANDLED = { hasHandler: true } as const;

const calls = {
  postMessage: { writesTo: 'channel', gives: 'message' },
  patchMessage: { writesTo: 'channel', gives: 'message' },
  createPost: { writesTo: 'sphere', gives: 'post' },
  editPost: { writesTo: 'post', clear: ['tag_ids', 'pinned', 'locked'], gives: 'post' },
  createComment: { writesTo: 'post', gives: 'comment' },
  editComment: { writesTo: 'comment', gives: 'comment' },
  searchMessages: { writesTo: 'channel', gives: 'message' },
  searchSphere: { writesTo: 'sphere', gives: 'message' },
  searchPosts: { writesTo: 'sphere', unchecked: 'Only a plain sphere is asked' },
  createInteraction: { writesTo: 'channel' },
  answerInteraction: { writesTo: 'interaction', clear: ['type'] },

  getMessage: { gives: 'message' },
  getMessages: { gives: 'message' },
  getPins: { gives: 'message' },
  addReaction: { gives: 'message' },
  removeReaction: { gives: 'message' },
  clearReactions: { gives: 'message' },
  getPost: { gives: 'post' },
  getPosts: { gives: 'post', at: 'posts' },
  getFeed: { gives: 'post', at: 'posts' },
  getComment: { gives: 'comment' },
  getComments: { gives: 'comment', at: 'comments' },
  getChannel: { gives: 'place' },
  getConversations: { gives: 'place' },
  openDirectChannel: { gives: 'place' },
  createGroup: { gives: 'place' },
  editGroup: { gives: 'place' },
  createChannel: { gives: 'place' },
  editChannel: { gives: 'place' },
  setChannelPermissions: { gives: 'place' },
  getSphere: { gives: 'place' },
  getSpheres: { gives: 'place' },
  postSphere: { gives: 'place' },
  editSphere: { gives: 'place' },
  joinSphere: { gives: 'place' },
  acceptInvite: { gives: 'place' },
  getInvite: { gives: 'place' },
  createCategory: { gives: 'place', at: 'channels' },
  editCategory: { gives: 'place', at: 'channels' },
  getSnapshot: { gives: 'snapshot', at: 'snapshot' },

  addGroupMember: { hasHandler: true, gives: 'place' },
  votePoll: HANDLED,
  getPostInbox: HANDLED,
  createReport: HANDLED,
  deleteMember: HANDLED,
  banUser: HANDLED,
  removeGroupMember: HANDLED,
  handOverSphere: HANDLED,
  createInvite: HANDLED,
  deleteInvite: HANDLED,
  logOut: HANDLED,

  exportAccount: { unchecked: 'An export is what the instance stores, ciphertext included' },
  discoverSpheres: { unchecked: 'A public sphere is never encrypted' },
  openDirectByHandle: {
    unchecked: 'The DM may be on another instance, where its first write looks it up',
  },

  getInstanceInfo: AS_IS,
  getUploads: AS_IS,
  deleteUpload: AS_IS,
  linkIdentity: AS_IS,
  unlinkIdentity: AS_IS,
  replaceRecoveryCodes: AS_IS,
  getAccountSecurity: AS_IS,
  getSocialCredit: AS_IS,
  getStorageUsage: AS_IS,
  disableTwoFactor: AS_IS,
  startTwoFactor: AS_IS,
  enableTwoFactor: AS_IS,
  markAllRead: AS_IS,
  adminGetApplications: AS_IS,
  adminDecide: AS_IS,
  adminAward: AS_IS,
  claimAdmin: AS_IS,
  adminRemoveFile: AS_IS,
  adminCreateInvite: AS_IS,
  adminGetInvites: AS_IS,
  adminRevokeInvite: AS_IS,
  adminGetLog: AS_IS,
  adminRemoveMessage: AS_IS,
  adminGetOverview: AS_IS,
  adminGetPeers: AS_IS,
  adminAllowPeer: AS_IS,
  adminBlockPeer: AS_IS,
  adminAcceptPeerKey: AS_IS,
  adminGetReports: AS_IS,
  adminCloseReport: AS_IS,
  adminForwardReport: AS_IS,
  adminRemoveSphere: AS_IS,
  adminGetUsers: AS_IS,
  adminEraseUser: AS_IS,
  adminDemoteUser: AS_IS,
  adminPromoteUser: AS_IS,
  adminDisableUser: AS_IS,
  adminEnableUser: AS_IS,
  adminGetUploads: AS_IS,
  adminResetTwoFactor: AS_IS,
  createBot: AS_IS,
  getBots: AS_IS,
  deleteBot: AS_IS,
  resetBotToken: AS_IS,
  applyForBot: AS_IS,
  getBotApplication: AS_IS,
  withdrawForBot: AS_IS,
  getChains: AS_IS,
  getChain: AS_IS,
  appendToChain: AS_IS,
  getChainSurvey: AS_IS,
  deliverWraps: AS_IS,
  discardWrap: AS_IS,
  closeConversation: AS_IS,
  markRead: AS_IS,
  getCommands: AS_IS,
  bulkDeleteMessages: AS_IS,
  deleteMessage: AS_IS,
  setChannelLevel: AS_IS,
  pinMessage: AS_IS,
  unpinMessage: AS_IS,
  declineCall: AS_IS,
  startTyping: AS_IS,
  stopTyping: AS_IS,
  joinVoice: AS_IS,
  leaveVoice: AS_IS,
  createWebhook: AS_IS,
  getWebhooks: AS_IS,
  deleteWebhook: AS_IS,
  setCommands: AS_IS,
  deleteComment: AS_IS,
  voteComment: AS_IS,
  deleteEmoji: AS_IS,
  editEmoji: AS_IS,
  getEmoji: AS_IS,
  blockHandle: AS_IS,
  unblockHandle: AS_IS,
  addFriendByHandle: AS_IS,
  getOwnKeys: AS_IS,
  putKeys: AS_IS,
  requestPairing: AS_IS,
  answerPairing: AS_IS,
  trustSession: AS_IS,
  finishSignIn: AS_IS,
  createProvenSession: AS_IS,
  startSignIn: AS_IS,
  deletePost: AS_IS,
  votePost: AS_IS,
  getPushKey: AS_IS,
  subscribeToPush: AS_IS,
  unsubscribeFromPush: AS_IS,
  getRelationships: AS_IS,
  createSession: AS_IS,
  getSessions: AS_IS,
  confirmSession: AS_IS,
  deleteSession: AS_IS,
  removeSphere: AS_IS,
  getAuditLog: AS_IS,
  getBans: AS_IS,
  getBan: AS_IS,
  unbanUser: AS_IS,
  deleteCategory: AS_IS,
  deleteChannel: AS_IS,
  createEmoji: AS_IS,
  getInvites: AS_IS,
  getMembers: AS_IS,
  editMember: AS_IS,
  getMember: AS_IS,
  assignRole: AS_IS,
  unassignRole: AS_IS,
  getTimeout: AS_IS,
  timeOutMember: AS_IS,
  editMemberVoice: AS_IS,
  setSphereLevel: AS_IS,
  markPostsRead: AS_IS,
  createRole: AS_IS,
  deleteRole: AS_IS,
  editRole: AS_IS,
  createTag: AS_IS,
  getTags: AS_IS,
  deleteTag: AS_IS,
  editTag: AS_IS,
  applyForSphere: AS_IS,
  getSphereApplication: AS_IS,
  withdrawForSphere: AS_IS,
  editAccount: AS_IS,
  signUp: AS_IS,
  deleteAccount: AS_IS,
  editSettings: AS_IS,
  getSettings: AS_IS,
  editProfile: AS_IS,
  resendVerification: AS_IS,
  requestPasswordReset: AS_IS,
  resetPassword: AS_IS,
  verifyAccount: AS_IS,
  getUser: AS_IS,
  blockUser: AS_IS,
  unblockUser: AS_IS,
  followUser: AS_IS,
  unfollowUser: AS_IS,
  getFollowers: AS_IS,
  getFollowing: AS_IS,
  getFollows: AS_IS,
  addFriend: AS_IS,
  removeFriend: AS_IS,
  getUserKeys: AS_IS,
  getVisits: AS_IS,
  findInstance: AS_IS,
  endVisit: AS_IS,
  startVisit: AS_IS,
  getWelcome: AS_IS,
} satisfies Partial<Record<keyof Api, Treatment>>;

const events = {
  AUTHENTICATED: { gives: 'snapshot', hasHandler: true },
  SPHERE_JOIN: { gives: 'place', hasHandler: true },
  CHANNEL_CREATE: { gives: 'place', hasHandler: true },
  CHANNEL_UPDATE: { gives: 'place', hasHandler: true },
  SPHERE_CHANNEL_CREATE: { gives: 'place', at: 'channel', hasHandler: true },
  CATEGORY_CREATE: { gives: 'place', at: 'category' },
  MESSAGE_CREATE: { gives: 'message' },
  POST_CREATE: { gives: 'post' },
  POST_UPDATE: { gives: 'post' },
  COMMENT_CREATE: { gives: 'comment' },
  COMMENT_UPDATE: { gives: 'comment' },
  MESSAGE_UPDATE: { hasHandler: true, hasText: true },
  MESSAGE_EMBED_POPULATE: { hasHandler: true, hasText: true },
  INTERACTION_CREATE: { hasHandler: true, hasText: true },
  INTERACTION_ANSWER: { hasHandler: true, hasText: true },
  SPHERE_UPDATE: HANDLED,
  SPHERE_CHANNEL_UPDATE: HANDLED,
  KEYS_UPDATE: HANDLED,
  CHAIN_UPDATE: HANDLED,
  MESSAGE_DELETE: HANDLED,
  POST_DELETE: HANDLED,
  COMMENT_DELETE: HANDLED,
  EXTERNAL: { unchecked: 'The client for that host opens it' },

  LOGOUT: AS_IS,
  USER_UPDATE: AS_IS,
  PRESENCE_UPDATE: AS_IS,
  USER_DELETE: AS_IS,
  USER_SETTINGS_UPDATE: AS_IS,
  RELATIONSHIP_UPDATE: AS_IS,
  SOCIAL_CREDIT_UPDATE: AS_IS,
  FOLLOW_UPDATE: AS_IS,
  APPLICATION_UPDATE: AS_IS,
  BOT_UPDATE: AS_IS,
  REPORT_CREATE: AS_IS,
  SPHERE_LEAVE: AS_IS,
  SPHERE_MEMBER_JOIN: AS_IS,
  SPHERE_MEMBER_UPDATE: AS_IS,
  SPHERE_MEMBER_LEAVE: AS_IS,
  ROLE_CREATE: AS_IS,
  ROLE_UPDATE: AS_IS,
  ROLE_DELETE: AS_IS,
  BAN_CREATE: AS_IS,
  BAN_DELETE: AS_IS,
  INVITE_CREATE: AS_IS,
  INVITE_DELETE: AS_IS,
  CATEGORY_UPDATE: AS_IS,
  CATEGORY_DELETE: AS_IS,
  SPHERE_CHANNEL_DELETE: AS_IS,
  SPHERE_CHANNEL_POSITIONS: AS_IS,
  WEBHOOKS_UPDATE: AS_IS,
  CHANNEL_DELETE: AS_IS,
  GROUP_MEMBER_JOIN: AS_IS,
  GROUP_MEMBER_LEAVE: AS_IS,
  TYPING_START: AS_IS,
  TYPING_STOP: AS_IS,
  READ_MARKER_UPDATE: AS_IS,
  NOTIFICATION_LEVEL_UPDATE: AS_IS,
  VOICE_STATE_UPDATE: AS_IS,
  VOICE_STATE_SYNC: AS_IS,
  CALL_RING: AS_IS,
  CALL_DECLINE: AS_IS,
  VISIT_UPDATE: AS_IS,
  HANDLE_BLOCK_UPDATE: AS_IS,
  EMOJI_CREATE: AS_IS,
  EMOJI_UPDATE: AS_IS,
  EMOJI_DELETE: AS_IS,
  POST_TAGS_UPDATE: AS_IS,
  SCORES_UPDATE: AS_IS,
  COMMANDS_UPDATE: AS_IS,
  MESSAGE_PIN: AS_IS,
  MESSAGE_UNPIN: AS_IS,
  MESSAGE_REACT: AS_IS,
  MESSAGE_REACTION_DELETE: AS_IS,
  MESSAGE_REACTION_CLEAR: AS_IS,
  MESSAGE_EMOJI_CLEAR: AS_IS,
  HELLO: AS_IS,
  PONG: AS_IS,
  RATE_LIMIT: AS_IS,
  RESUMED: AS_IS,
  RESYNC: AS_IS,
  SUBSCRIBED: AS_IS,
} satisfies Partial<Record<Op, Treatment>>;

export type Op = ServerPayload['op'];
export type DataOf<Name extends Op> = (ServerPayload & { op: Name; d?: unknown })['d'];

type Those<Table, Trait> = {
  [Name in keyof Table]: Table[Name] extends Trait ? Name : never;
}[keyof Table];

export type WritingCall = Those<typeof calls, { writesTo: string }>;
export type HandledCall = Those<typeof calls, { hasHandler: true }>;
export type HandledEvent = Those<typeof events, { hasHandler: true }>;

/** Whether a type has one of these fields, at any depth. */
type Has<Value, Field> = Value extends (infer Each)[]
  ? Has<Each, Field>
  : Value extends object
    ? string extends keyof Value
      ? never
      : { [Key in keyof Value]-?: Key extends Field ? true : Has<Value[Key], Field> }[keyof Value]
    : never;

type ItemOrPlace = 'ciphertext' | 'encrypted' | 'own_keys' | 'excerpt';
type Words = 'content' | 'ciphertext' | 'attachments';
type Checked = { gives: string } | { hasHandler: true } | { unchecked: string };

type Fault<Name extends string, Table, Input, Output> = Name extends keyof Table
  ? | (true extends Has<Input, Words>
        ? Table[Name] extends { writesTo: string }
          ? never
          : `${Name} sends a user's words, so it needs writesTo in libs/client/src/encryption/treatments.ts`
        : never)
    | (true extends Has<Output, ItemOrPlace>
        ? Table[Name] extends Checked
          ? never
          : `${Name} shows a message, a post or a place, so it needs gives in libs/client/src/encryption/treatments.ts`
        : never)
  : `Add ${Name} to libs/client/src/encryption/treatments.ts. It is AS_IS unless it carries what users write, or shows a channel or a sphere`;

type CallFaults = {
  [Name in keyof Api]: Fault<
    Name,
    typeof calls,
    Parameters<Api[Name]>[0],
    Awaited<ReturnType<Api[Name]>>
  >;
}[keyof Api];
type EventFaults = { [Name in Op]: Fault<Name, typeof events, undefined, DataOf<Name>> }[Op];

/** It takes no fault, so that the compiler's error spells each one out. */
type None<Faults extends never> = Faults;
export type Checks = [None<CallFaults>, None<EventFaults>];

export const CALLS = calls as Record<keyof Api, Treatment>;
/** A newer instance may send others, for which no caller has a type. */
export const EVENTS: Record<string, Treatment | undefined> = events;
