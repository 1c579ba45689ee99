// Written by `npm run api:snapshot` from Oprish's route declarations. Do not edit.
import type * as t from '@eludris/todel';

/** One method for each route. Its argument holds the path's and the query's values, and `body`. */
export type Api = {
  /** Describe this instance. */
  getInstanceInfo: (input?: {
    /** Include the rate limits. */
    rate_limits?: boolean;
  }) => Promise<t.InstanceInfo>;
  /** Download your own data. Files are listed, and fetched from Effis. */
  exportAccount: (input?: object) => Promise<t.AccountExport>;
  /** List what you and your bots have uploaded, the newest first. */
  getUploads: (input?: { before?: number; limit?: number }) => Promise<t.Upload[]>;
  /** Delete an upload of your own that nothing holds. */
  deleteUpload: (input: { fileId: number }) => Promise<undefined>;
  /** Let whom a proof names log in to your account. */
  linkIdentity: (input: {
    body: {
      /** Not needed for ten minutes after `POST /sessions/confirm`. */
      password?: string;
      /** From `POST /oidc/finish`. It works once, for ten minutes. */
      proof: string;
    };
  }) => Promise<undefined>;
  /** Stop logging in through a provider. */
  unlinkIdentity: (input: {
    provider: number | string;
    body: t.Confirmation;
  }) => Promise<undefined>;
  /** Get new recovery codes in place of the old ones. */
  replaceRecoveryCodes: (input: {
    body: {
      /** Not needed for ten minutes after `POST /sessions/confirm`. */
      password?: string;
      /** Six digits from the authenticator app, or a recovery code. Each works once. */
      code: string;
    };
  }) => Promise<t.RecoveryCodes>;
  /** See how your account can be logged in to. */
  getAccountSecurity: (input?: object) => Promise<t.AccountSecurity>;
  /** Read your ledger, whose sum is your `social_credit`. The latest change comes first. */
  getSocialCredit: (input?: { before?: number; limit?: number }) => Promise<t.CreditEntry[]>;
  /** See how much you have uploaded, and your quota. A bot shares its owner's. */
  getStorageUsage: (input?: object) => Promise<t.StorageUsage>;
  /** Turn two-factor log-in off. */
  disableTwoFactor: (input: {
    body: {
      /** Not needed for ten minutes after `POST /sessions/confirm`. */
      password?: string;
      /** Six digits from the authenticator app, or a recovery code. Each works once. */
      code: string;
    };
  }) => Promise<undefined>;
  /** Get a secret for an authenticator app. Nothing changes until a code from it is sent. */
  startTwoFactor: (input: { body: t.Confirmation }) => Promise<t.TwoFactorSecret>;
  /** Turn two-factor log-in on with a first code. This ends your other sessions. */
  enableTwoFactor: (input: {
    body: {
      /** Six digits from the authenticator app, or a recovery code. Each works once. */
      code: string;
    };
  }) => Promise<t.RecoveryCodes>;
  /** Mark all your channels as read, or those of one sphere: up to 500 in a call. */
  markAllRead: (input: { body: { sphere_id?: number | null } }) => Promise<{
    /** Call again unless it is 0. */
    remaining: number;
  }>;
  /** List the applications for verification, by default those that are pending. */
  adminGetApplications: (input?: {
    status?: 'PENDING' | 'APPROVED' | 'DECLINED';
    /** A `target_id`. */
    after?: number;
    limit?: number;
  }) => Promise<t.Application[]>;
  /** Approve or decline an application. Declining an approved one ends that verification. */
  adminDecide: (input: {
    targetId: number;
    body: { approved: boolean; reason?: string | null };
  }) => Promise<undefined>;
  /** Award social credit to some users at once, or in the background to a sphere's members or to everyone. */
  adminAward: (input: { body: t.AwardCreate }) => Promise<undefined>;
  /** Become the first admin, with the code that the start prints while there is none. */
  claimAdmin: (input: { body: { code: string } }) => Promise<t.User>;
  /** Remove any upload, also from whatever holds it. */
  adminRemoveFile: (input: {
    /** A file's ID, in the short or the 128-bit form. */
    file: string | number;
  }) => Promise<undefined>;
  /** Make a sign-up code. */
  adminCreateInvite: (input: { body: t.SignUpInviteCreate }) => Promise<t.SignUpInvite>;
  /** List the sign-up codes that still work, in their own order. */
  adminGetInvites: (input?: { after?: string; limit?: number }) => Promise<t.SignUpInvite[]>;
  /** Revoke a sign-up code. */
  adminRevokeInvite: (input: { code: number | string }) => Promise<undefined>;
  /** List what admins and the operator have done, the newest first. */
  adminGetLog: (input?: { before?: number; limit?: number }) => Promise<t.AdminLogEntry[]>;
  /** Remove any message, post or comment. */
  adminRemoveMessage: (input: { messageId: number }) => Promise<undefined>;
  /** See users, messages and storage by day, each service's health, and the largest uploaders. */
  adminGetOverview: (input?: { days?: number }) => Promise<t.Overview>;
  /** List other instances, with their keys, lag and usage. */
  adminGetPeers: (input?: object) => Promise<t.FederationReport>;
  /** Allow an instance, or lift its block. */
  adminAllowPeer: (input: { host: number | string }) => Promise<undefined>;
  /** Stop all exchange with an instance at once. */
  adminBlockPeer: (input: {
    host: number | string;
    body: {
      /** Also erases the peer's visitors: alone, or with all that they wrote and uploaded. */
      remove?: 'visitors' | 'content' | null;
    };
  }) => Promise<undefined>;
  /** Take an instance's new key for its own. Whoever holds that then speaks for its visitors. */
  adminAcceptPeerKey: (input: {
    host: number | string;
    body: {
      /** Its `offered_fingerprint`. */
      fingerprint: string;
    };
  }) => Promise<undefined>;
  /** List the open reports with their evidence: the urgent ones, and then the others, each the oldest first. */
  adminGetReports: (input?: {
    after?: number;
    /** The `urgent` of that report. */
    after_urgent?: boolean;
    limit?: number;
  }) => Promise<t.Report[]>;
  /** Close a report, and delete its evidence. */
  adminCloseReport: (input: { reportId: number }) => Promise<undefined>;
  /** Pass a report about a visitor to their home's admins, without its reporter or its files. */
  adminForwardReport: (input: { reportId: number }) => Promise<{ home: string }>;
  /** Remove any sphere, with all that is in it. */
  adminRemoveSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
  }) => Promise<undefined>;
  /** List or search all accounts, the newest first. */
  adminGetUsers: (input?: {
    /** An ID, or a part of a username or an e-mail address. */
    query?: string;
    before?: number;
    limit?: number;
  }) => Promise<t.AdminUser[]>;
  /** Erase a user's account. */
  adminEraseUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    /** Remove their messages, emojis and uploads too. */
    with_content?: boolean;
  }) => Promise<undefined>;
  /** Make an admin an ordinary user. */
  adminDemoteUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** Make a user an admin. */
  adminPromoteUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** End a user's and their bots' sessions, and refuse their log-ins. */
  adminDisableUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** Let a disabled user log in again. */
  adminEnableUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** List a user's uploads, or with 0 the anonymous ones. A private file shows only its size. */
  adminGetUploads: (input: {
    userId: number;
    before?: number;
    limit?: number;
  }) => Promise<t.Upload[]>;
  /** Turn a user's two-factor log-in off. */
  adminResetTwoFactor: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** Make a bot. With its token, it is an account like any other. */
  createBot: (input: {
    body: {
      /** 2 to 32 of a-z, 0-9, _ and -, with at least one letter. Read in any letter case. */
      username: string;
    };
  }) => Promise<{ user: t.User; token: string }>;
  /** List your bots. */
  getBots: (input?: object) => Promise<t.User[]>;
  /** Erase a bot's account. */
  deleteBot: (input: { botId: number }) => Promise<undefined>;
  /** Replace a bot's token. The old one stops working at once. */
  resetBotToken: (input: { botId: number }) => Promise<{ user: t.User; token: string }>;
  /** Apply to have a bot verified. */
  applyForBot: (input: { botId: number; body: { note?: string | null } }) => Promise<t.Application>;
  /** See what has become of a bot's application. */
  getBotApplication: (input: { botId: number }) => Promise<t.Application>;
  /** Withdraw a bot's application, or give up its verification. */
  withdrawForBot: (input: { botId: number }) => Promise<undefined>;
  /** List the chains of all the encrypted places that you see. */
  getChains: (input?: object) => Promise<t.ChainSummary[]>;
  /** Read a page of a chain's links. The last page has your wraps. */
  getChain: (input: {
    placeId: number;
    /** How many links you have. */
    from?: number;
    /** For your wraps of older keys: the position of the latest that you lack. */
    wraps_until?: number;
  }) => Promise<t.ChainPage>;
  /** Append links, or get 409 if the chain has moved. The first turns encryption on, for good. */
  appendToChain: (input: { placeId: number; body: t.ChainAppend }) => Promise<undefined>;
  /** See how a chain's roster differs from who sees its place. A client must not take it on trust. */
  getChainSurvey: (input: { placeId: number }) => Promise<t.ChainSurvey>;
  /** Give the current key to those in the roster who lack it. */
  deliverWraps: (input: { placeId: number; body: t.WrapDelivery }) => Promise<undefined>;
  /** Throw away your wrap of the current key because it is bad, so that you are given another. */
  discardWrap: (input: { placeId: number }) => Promise<undefined>;
  /** Start a group. Its icon is a file in `sphere-icons`. */
  createGroup: (input: {
    body: { name: string; icon?: number | null; topic?: string | null; members?: number[] | null };
  }) => Promise<t.Conversation>;
  /** List your DMs and groups. */
  getConversations: (input?: object) => Promise<t.Conversation[]>;
  /** Look a channel up. */
  getChannel: (input: { channelId: number }) => Promise<t.Channel>;
  /** Close a DM, which keeps its history and opens with the next message. Or leave a group. */
  closeConversation: (input: { channelId: number }) => Promise<undefined>;
  /** Change a group. */
  editGroup: (input: {
    channelId: number;
    body: { name?: string | null; icon?: number | null; topic?: string | null };
  }) => Promise<t.Conversation>;
  /** Mark a channel as read up to a message. The marker never moves back. */
  markRead: (input: { channelId: number; messageId: number }) => Promise<t.ReadMarker>;
  /** List the commands of up to 50 bots that see a channel. */
  getCommands: (input: { channelId: number }) => Promise<t.BotCommands[]>;
  /** Use a bot's command, component or form. What comes of it arrives as INTERACTION_ANSWER. */
  createInteraction: (input: {
    channelId: number;
    body: t.InteractionCreate;
  }) => Promise<{ id: number }>;
  /** Add a user to a group. */
  addGroupMember: (input: {
    channelId: number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Conversation>;
  /** Leave a group, or as its owner remove someone with their bots. */
  removeGroupMember: (input: {
    channelId: number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** Send a message. */
  postMessage: (input: { channelId: number; body: t.MessageCreate }) => Promise<t.Message>;
  /** Read the newest messages between two IDs, or the oldest. Either way the oldest comes first. */
  getMessages: (input: {
    channelId: number;
    before?: number;
    after?: number;
    /** A message to have in the middle, in place of `before` and `after`. */
    around?: number;
    limit?: number;
    /** Use `oldest` with `after` to page forward. */
    sort?: 'newest' | 'oldest';
  }) => Promise<t.Message[]>;
  /** Delete several messages. IDs that are not this channel's are skipped. */
  bulkDeleteMessages: (input: { channelId: number; body: { ids: number[] } }) => Promise<undefined>;
  /** Delete a message. */
  deleteMessage: (input: { channelId: number; messageId: number }) => Promise<undefined>;
  /** Read one message. */
  getMessage: (input: { channelId: number; messageId: number }) => Promise<t.Message>;
  /** Edit a message of your own. A list replaces the old one. */
  patchMessage: (input: {
    channelId: number;
    messageId: number;
    body: t.MessageEdit;
  }) => Promise<t.Message>;
  /** React to a message. */
  addReaction: (input: {
    channelId: number;
    messageId: number;
    body: t.EmojiRef;
  }) => Promise<t.Message>;
  /** Take back a reaction, or with ManageMessages remove someone else's. */
  removeReaction: (input: {
    channelId: number;
    messageId: number;
    user_id?: number;
    body: t.EmojiRef;
  }) => Promise<t.Message>;
  /** Remove all of a message's reactions, or all with one emoji. */
  clearReactions: (input: {
    channelId: number;
    messageId: number;
    /** A Unicode emoji, or a custom one's ID. */
    emoji?: string;
  }) => Promise<t.Message>;
  /** Choose what you are told of in a channel. With null it follows its sphere's level. */
  setChannelLevel: (input: {
    channelId: number;
    body: { level: 'ALL' | 'MENTIONS' | 'NOTHING' | null };
  }) => Promise<t.LevelChange>;
  /** Override permissions in a channel, for a role ID or for `default`. Two zeros remove the override. */
  setChannelPermissions: (input: {
    channelId: number;
    /** A role's ID, or `default` for everyone. */
    role: string | number;
    body: t.PermissionRule;
  }) => Promise<t.SphereChannel>;
  /** List a channel's pinned messages, the one that was pinned last first. */
  getPins: (input: { channelId: number }) => Promise<t.Message[]>;
  /** Pin a message. */
  pinMessage: (input: { channelId: number; messageId: number }) => Promise<undefined>;
  /** Unpin a message. */
  unpinMessage: (input: { channelId: number; messageId: number }) => Promise<undefined>;
  /** Stop a call from ringing on all your devices, and tell the caller. */
  declineCall: (input: { channelId: number }) => Promise<undefined>;
  /** Find the messages that hold all the words, newest first. Case and accents do not count. */
  searchMessages: (input: {
    channelId: number;
    /** May be left out when there is a filter. */
    query?: string;
    /** Each word also finds the words that start with it. */
    prefix?: boolean;
    author_id?: number;
    has_attachments?: boolean;
    before?: number;
    limit?: number;
  }) => Promise<t.Message[]>;
  /** Say that you are typing. Clients show it for 8 s, or until your message. */
  startTyping: (input: { channelId: number }) => Promise<undefined>;
  /** Say that you have stopped typing. */
  stopTyping: (input: { channelId: number }) => Promise<undefined>;
  /** Take a seat in a channel's call, and leave any other. Connect to `url` within 15 s. */
  joinVoice: (input: { channelId: number; body: t.VoiceJoin }) => Promise<t.VoiceTicket>;
  /** Leave a channel's call, if you are in it. */
  leaveVoice: (input: { channelId: number }) => Promise<undefined>;
  /** Make a URL through which other tools can post to a channel. */
  createWebhook: (input: { channelId: number; body: { name: string } }) => Promise<t.Webhook>;
  /** List a channel's webhooks. */
  getWebhooks: (input: { channelId: number }) => Promise<t.Webhook[]>;
  /** Delete a webhook. */
  deleteWebhook: (input: { channelId: number; webhookId: number }) => Promise<undefined>;
  /** As a bot, declare your commands, in place of the earlier ones. */
  setCommands: (input: { body: { commands: t.Command[] } }) => Promise<t.Command[]>;
  /** Delete a comment. One with replies leaves a gap. Someone else's takes ManageMessages. */
  deleteComment: (input: { commentId: number }) => Promise<undefined>;
  /** Edit a comment of your own. */
  editComment: (input: { commentId: number; body: t.CommentEdit }) => Promise<t.Comment>;
  /** Read one comment. */
  getComment: (input: { commentId: number }) => Promise<t.Comment>;
  /** Vote a comment up or down, or with 0 neither. Nobody else learns how you voted. */
  voteComment: (input: { commentId: number; body: { value: number } }) => Promise<t.Vote>;
  /** List or search public spheres: the verified ones first, and then by size. Their lists are empty. */
  discoverSpheres: (input?: {
    /** Part of a slug, a name or a description. */
    query?: string;
    offset?: number;
    limit?: number;
  }) => Promise<t.Sphere[]>;
  /** Delete an emoji, and all reactions with it. */
  deleteEmoji: (input: { emojiId: number }) => Promise<undefined>;
  /** Rename an emoji. */
  editEmoji: (input: {
    emojiId: number;
    body: {
      /** A single character must be a letter beyond ASCII. */
      name: string;
    };
  }) => Promise<t.Emoji>;
  /** Look an emoji up. */
  getEmoji: (input: { emojiId: number }) => Promise<t.Emoji>;
  /** List the posts in your spheres, and those of the people you follow in public ones. */
  getFeed: (input?: {
    /** `hot` by default. */
    sort?: 'hot' | 'new' | 'top';
    /** For `top`, and `all` by default. */
    period?: 'hour' | 'day' | 'week' | 'month' | 'year' | 'all';
    /** The `next` of the page before. */
    cursor?: string;
    limit?: number;
  }) => Promise<t.PostPage>;
  /** Block the person who is `name@host`, here and on every instance that you visit, also under a later name. */
  blockHandle: (input: { handle: number | string }) => Promise<undefined>;
  /** Lift a block of `name@host`, everywhere. It takes their name then or now. */
  unblockHandle: (input: { handle: number | string }) => Promise<undefined>;
  /** Get your DM with `name@host`, on whichever of your two instances has it. A new one is made on theirs. */
  openDirectByHandle: (input: { handle: number | string }) => Promise<t.PlacedDirect>;
  /** Send `name@host` a friend request at their instance, or accept the one that they have sent here. */
  addFriendByHandle: (input: { handle: number | string }) => Promise<t.PlacedRelationship>;
  /** Answer an interaction: first within 5 s, and then for 15 minutes. */
  answerInteraction: (input: {
    interactionId: number;
    body: t.AnswerCreate;
  }) => Promise<t.InteractionAnswer>;
  /** Join a sphere with an invite. */
  acceptInvite: (input: {
    code: number | string;
    /** With `lazy`, no member but you is listed. */
    members?: string;
  }) => Promise<t.Sphere>;
  /** Revoke an invite of your own, or with ManageServer anyone's. */
  deleteInvite: (input: { code: number | string }) => Promise<undefined>;
  /** See which sphere an invite leads to. Its lists are empty. */
  getInvite: (input: { code: number | string }) => Promise<t.Sphere>;
  /** Read all that the instance keeps of your key, and which of your sessions hold it. */
  getOwnKeys: (input?: object) => Promise<t.OwnKeys>;
  /** Publish your key, its next generation, or another recovery copy. This session is then trusted. */
  putKeys: (input: { body: t.KeysPut }) => Promise<undefined>;
  /** Ask your trusted sessions for your key. */
  requestPairing: (input: {
    body: {
      /** A new session's temporary key. */
      pairing_key: string;
    };
  }) => Promise<undefined>;
  /** Give your key to a session that has asked for it. */
  answerPairing: (input: {
    sessionId: number;
    body: {
      /** A new session's temporary key. */
      pairing_key: string;
      /** The seed, sealed to a temporary key. */
      pairing_seed: string;
    };
  }) => Promise<undefined>;
  /** Show that this session holds your key. */
  trustSession: (input: {
    body: {
      /** This session's `challenge`, signed. */
      proof: string;
    };
  }) => Promise<undefined>;
  /** Trade a provider's answer for a proof, which logs in, links an account or confirms a session. */
  finishSignIn: (input: {
    body: {
      attempt: string;
      /** Of the URL that the browser came back to. */
      query: string;
    };
  }) => Promise<t.SignInProof>;
  /** Log in with a proof. The first time makes an account, if the provider is set to. */
  createProvenSession: (input: { body: t.ProvenSessionCreate }) => Promise<t.SessionCreated>;
  /** Begin to sign in at a provider, which then sends the browser back to Oprish's `/app`. */
  startSignIn: (input: {
    body: {
      provider: string;
      /** Have the provider ask again, as confirming a session takes. */
      fresh?: boolean | null;
    };
  }) => Promise<t.SignInAttempt>;
  /** Delete a post with all its comments. Someone else's takes ManageMessages. */
  deletePost: (input: { postId: number }) => Promise<undefined>;
  /** Edit a post of your own. With ManageMessages, pin, lock or tag any. */
  editPost: (input: { postId: number; body: t.PostEdit }) => Promise<t.Post>;
  /** Read one post. */
  getPost: (input: { postId: number }) => Promise<t.Post>;
  /** Comment on a post, or reply to a comment. */
  createComment: (input: { postId: number; body: t.CommentCreate }) => Promise<t.Comment>;
  /** Read a page of a post's comments, with their first few replies. `reply_count` tells of more. */
  getComments: (input: {
    postId: number;
    /** `best` by default. */
    sort?: 'best' | 'new' | 'old';
    /** Gives the replies to this comment. */
    parent_id?: number;
    /** The `next` of the page before. */
    cursor?: string;
    limit?: number;
  }) => Promise<t.CommentPage>;
  /** Choose one of a poll's options, counting from 0. Null takes the choice back. */
  votePoll: (input: { postId: number; body: { choice: number | null } }) => Promise<t.Poll>;
  /** Vote a post up or down, or with 0 neither. Nobody else learns how you voted. */
  votePost: (input: { postId: number; body: { value: number } }) => Promise<t.Vote>;
  /** Get the instance's public key, to subscribe with as `applicationServerKey`. */
  getPushKey: (input?: object) => Promise<{ key: string }>;
  /** Get Web Push for as long as this session lasts. It replaces what the session had. */
  subscribeToPush: (input: { body: t.WebPushSubscription }) => Promise<undefined>;
  /** Stop this session's Web Push. */
  unsubscribeFromPush: (input?: object) => Promise<undefined>;
  /** List your friends, requests and blocks. */
  getRelationships: (input?: object) => Promise<t.Relationship[]>;
  /** Report a message, a post, a comment, a user or a sphere to the instance's admins. */
  createReport: (input: {
    body: {
      type: 'MESSAGE' | 'USER' | 'SPHERE' | 'POST' | 'COMMENT';
      id: number;
      reason: string;
      /** For something encrypted: the signed record inside it, which proves what it says. */
      disclosure?: string;
    };
  }) => Promise<{ id: number }>;
  /** Log in. An account with a second factor answers 422 about `code` until that is sent too. */
  createSession: (input: { body: t.SessionCreate }) => Promise<t.SessionCreated>;
  /** List your sessions. */
  getSessions: (input?: object) => Promise<t.Session[]>;
  /** End the session that makes this request. It needs no password. */
  logOut: (input?: object) => Promise<undefined>;
  /** Show who you are, with your password or a fresh proof. For ten minutes, nothing then asks for a password. */
  confirmSession: (input: {
    body: {
      password?: string;
      /** From `POST /oidc/finish`. It works once, for ten minutes. */
      proof?: string;
    };
  }) => Promise<undefined>;
  /** End one of your sessions. */
  deleteSession: (input: { sessionId: number; body: t.Confirmation }) => Promise<undefined>;
  /** Get what AUTHENTICATED holds with `members=lazy`, and its cursor. Relayed, it is where the events of a host start from. */
  getSnapshot: (input?: object) => Promise<t.DatedSnapshot>;
  /** List the spheres that you are in. */
  getSpheres: (input?: {
    /** With `lazy`, no member but you is listed. */
    members?: string;
  }) => Promise<t.Sphere[]>;
  /** Found a sphere. */
  postSphere: (input: { body: t.SphereCreate }) => Promise<t.Sphere>;
  /** Change a sphere. `default_permissions` takes ManagePermissions. The lists in the reply are empty. */
  editSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: t.SphereEdit;
  }) => Promise<t.Sphere>;
  /** Look a sphere up by ID or slug. */
  getSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** With `lazy`, no member but you is listed. */
    members?: string;
  }) => Promise<t.Sphere>;
  /** Delete a sphere with all that is in it. */
  removeSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
  }) => Promise<undefined>;
  /** List what managers and moderators have done in the last 90 days, newest first. */
  getAuditLog: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    before?: number;
    limit?: number;
  }) => Promise<t.AuditEntry[]>;
  /** List bans, in the order of user IDs. */
  getBans: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    after?: number;
    limit?: number;
  }) => Promise<t.Ban[]>;
  /** Remove a user and their bots from a sphere, and keep them out. */
  banUser: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    body: {
      reason?: string | null;
      /** Also removes what they and their bots have said here for this long. */
      delete_message_seconds?: number | null;
    };
  }) => Promise<undefined>;
  /** Look up one user's ban. */
  getBan: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Ban>;
  /** Lift a ban. */
  unbanUser: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** Add a category, in last place. */
  createCategory: (input: { sphereId: number; body: { name: string } }) => Promise<t.Category>;
  /** Delete a category. Its channels go to the end of the default one. */
  deleteCategory: (input: { sphereId: number; categoryId: number }) => Promise<undefined>;
  /** Rename or move a category. The reply lists no channels. */
  editCategory: (input: {
    sphereId: number;
    categoryId: number;
    body: t.CategoryEdit;
  }) => Promise<t.Category>;
  /** Add a channel, last in its category. */
  createChannel: (input: { sphereId: number; body: t.ChannelCreate }) => Promise<t.SphereChannel>;
  /** Delete a channel with its messages. */
  deleteChannel: (input: { sphereId: number; channelId: number }) => Promise<undefined>;
  /** Change or move a channel. */
  editChannel: (input: {
    sphereId: number;
    channelId: number;
    body: t.ChannelEdit;
  }) => Promise<t.SphereChannel>;
  /** Add an emoji, from a file in the `emojis` bucket. */
  createEmoji: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: {
      /** A single character must be a letter beyond ASCII. */
      name: string;
      file_id: number;
    };
  }) => Promise<t.Emoji>;
  /** Make an invite code. It dies when you leave the sphere. */
  createInvite: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: {
      max_uses?: number | null;
      /** Seconds. */
      expires_in?: number | null;
    };
  }) => Promise<t.Invite>;
  /** List your own live invites, or with ManageServer up to 1,000 of everyone's. */
  getInvites: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
  }) => Promise<t.Invite[]>;
  /** Join a public sphere. The reply shows it without you. */
  joinSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** With `lazy`, no member but you is listed. */
    members?: string;
  }) => Promise<t.Sphere>;
  /** List members, in the order of user IDs. */
  getMembers: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    after?: number;
    limit?: number;
  }) => Promise<t.Member[]>;
  /** Leave a sphere, or kick someone from it, with their bots and webhooks. */
  deleteMember: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** Change how a member appears. Of someone else's, all but the nickname can only be cleared. */
  editMember: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    body: t.MemberEdit;
  }) => Promise<t.Member>;
  /** Look a member up. */
  getMember: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Member>;
  /** Give a member a role. */
  assignRole: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    roleId: number;
  }) => Promise<undefined>;
  /** Take a role from a member. */
  unassignRole: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    roleId: number;
  }) => Promise<undefined>;
  /** Look up your own timeout, or with TimeoutMembers anyone's. */
  getTimeout: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Timeout>;
  /** Let a member and their bots only read for a while. 0 seconds ends a timeout. */
  timeOutMember: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    body: { seconds: number; reason?: string | null };
  }) => Promise<undefined>;
  /** Mute, deafen, move or disconnect a member of a lower rank. The first two last until lifted. */
  editMemberVoice: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    body: t.MemberVoiceEdit;
  }) => Promise<t.VoiceSanction>;
  /** Choose what you are told of in a sphere. Null brings back the default. */
  setSphereLevel: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: { level: 'ALL' | 'MENTIONS' | 'NOTHING' | null };
  }) => Promise<t.LevelChange>;
  /** Hand a sphere over to one of its members. */
  handOverSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: { user_id: number };
  }) => Promise<undefined>;
  /** Make a post. */
  createPost: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: t.PostCreate;
  }) => Promise<t.Post>;
  /** List a sphere's posts. Without a tag, `hot` has the pinned ones first. */
  getPosts: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** `hot` by default. */
    sort?: 'hot' | 'new' | 'top';
    /** For `top`, and `all` by default. */
    period?: 'hour' | 'day' | 'week' | 'month' | 'year' | 'all';
    /** The `next` of the page before. */
    cursor?: string;
    limit?: number;
    tag_id?: number;
  }) => Promise<t.PostPage>;
  /** Mark a sphere's posts and comments as read, up to an ID. */
  markPostsRead: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    upToId: number;
  }) => Promise<t.ReadMarker>;
  /** List up to 100 of the unread posts and comments that mention or answer you, the oldest first. */
  getPostInbox: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
  }) => Promise<t.PostHit[]>;
  /** Search a sphere's posts, their titles and their comments, newest first. */
  searchPosts: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    /** May be left out when there is a filter. */
    query?: string;
    /** Each word also finds the words that start with it. */
    prefix?: boolean;
    author_id?: number;
    has_attachments?: boolean;
    before?: number;
    limit?: number;
  }) => Promise<t.PostHit[]>;
  /** Add a role, in the lowest rank. */
  createRole: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: t.RoleCreate;
  }) => Promise<t.Role>;
  /** Delete a role, and its overrides in all channels. */
  deleteRole: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    roleId: number;
  }) => Promise<undefined>;
  /** Change a role or its rank. */
  editRole: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    roleId: number;
    body: t.RoleEdit;
  }) => Promise<t.Role>;
  /** Search all of a sphere's channels whose history the caller may read, newest first. */
  searchSphere: (input: {
    sphereId: number;
    /** May be left out when there is a filter. */
    query?: string;
    /** Each word also finds the words that start with it. */
    prefix?: boolean;
    author_id?: number;
    has_attachments?: boolean;
    before?: number;
    limit?: number;
  }) => Promise<t.Message[]>;
  /** Add a tag. */
  createTag: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: { name: string };
  }) => Promise<t.PostTag>;
  /** List the tags that a sphere's posts can have. */
  getTags: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
  }) => Promise<t.PostTag[]>;
  /** Delete a tag. Its posts stay. */
  deleteTag: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    tagId: number;
  }) => Promise<undefined>;
  /** Rename a tag. */
  editTag: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    tagId: number;
    body: { name: string };
  }) => Promise<t.PostTag>;
  /** Apply to have a public sphere verified, with the namespace that it is to have. */
  applyForSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
    body: { namespace: string; note?: string | null };
  }) => Promise<t.Application>;
  /** See what has become of a sphere's application. */
  getSphereApplication: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
  }) => Promise<t.Application>;
  /** Withdraw a sphere's application, or give up its verification and its namespace. */
  withdrawForSphere: (input: {
    /** A sphere's ID or slug. */
    sphere: string | number;
  }) => Promise<undefined>;
  /** Change your username, address or password. A new password ends your other sessions. */
  editAccount: (input: { body: t.AccountEdit }) => Promise<t.User>;
  /** Make an account. */
  signUp: (input: { body: t.UserCreate }) => Promise<t.User>;
  /** Erase your account. Each sphere that you own passes to the person who has been in it longest. */
  deleteAccount: (input: { body: t.Confirmation }) => Promise<undefined>;
  /** Set some of your synced settings. Null removes one. */
  editSettings: (input: { body: Record<string, unknown> }) => Promise<Record<string, unknown>>;
  /** Read your synced settings. */
  getSettings: (input?: object) => Promise<Record<string, unknown>>;
  /** Change your profile. */
  editProfile: (input: { body: t.ProfileEdit }) => Promise<t.User>;
  /** Have the confirmation code sent again. */
  resendVerification: (input?: object) => Promise<undefined>;
  /** Have a code for a new password sent. The answer is the same if the address has no account. */
  requestPasswordReset: (input: {
    body: {
      /** Read in any letter case. */
      email: string;
    };
  }) => Promise<undefined>;
  /** Set a new password with a code. This ends all sessions. */
  resetPassword: (input: {
    body: {
      /** The six digits from the mail. */
      code: number;
      /** Read in any letter case. */
      email: string;
      password: string;
    };
  }) => Promise<undefined>;
  /** Confirm your e-mail address. */
  verifyAccount: (input: {
    /** The six digits from the mail. Spaces are ignored. */
    code: string;
  }) => Promise<undefined>;
  /** Look a user up by ID, username or `@me`. */
  getUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.User>;
  /** Stop DMs, requests and group invitations between you and a user. */
  blockUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Relationship>;
  /** Lift a block. */
  unblockUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Relationship>;
  /** Get the DM channel between you and a user, making it if need be. */
  openDirectChannel: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Conversation>;
  /** Follow a user, whose posts in public spheres are then in your feed. */
  followUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** Stop following a user. */
  unfollowUser: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<undefined>;
  /** List those who follow a user, by ID. */
  getFollowers: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    after?: number;
    limit?: number;
  }) => Promise<t.User[]>;
  /** List those whom a user follows, by ID. */
  getFollowing: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
    after?: number;
    limit?: number;
  }) => Promise<t.User[]>;
  /** Count a user's followers, and those whom they follow. */
  getFollows: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Follows>;
  /** Send a friend request, or accept one. */
  addFriend: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Relationship>;
  /** End a friendship, or withdraw or decline a request. */
  removeFriend: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.Relationship>;
  /** Read a user's public key, and how many of their sessions have not shown that they hold it. */
  getUserKeys: (input: {
    /** A user's ID or username, or a visitor's handle. */
    user: string | number;
  }) => Promise<t.UserKeys>;
  /** List the other instances that you visit. */
  getVisits: (input?: object) => Promise<t.Visit[]>;
  /** Find the instance that a name or any link into it leads to, also under a sub-path. It learns nothing of you. */
  findInstance: (input: { body: { address: string } }) => Promise<t.Visit>;
  /** Leave an instance, with all its spheres, groups and friendships, also while it is away. What you wrote stays, and your DMs wait for your return. */
  endVisit: (input: { host: number | string }) => Promise<undefined>;
  /** Become a visitor of an instance, which is given your profile. A relayed route that changes something, or lists your own things, does that too. */
  startVisit: (input: { host: number | string }) => Promise<t.Visit>;
  /** Tell whether anyone has signed up yet, so that a client knows what to offer first. */
  getWelcome: (input?: object) => Promise<{ has_users: boolean }>;
};

export const OPERATIONS: Record<keyof Api, { method: string; path: string }> = {
  getInstanceInfo: { method: 'GET', path: '/' },
  exportAccount: { method: 'GET', path: '/account/export' },
  getUploads: { method: 'GET', path: '/account/files' },
  deleteUpload: { method: 'DELETE', path: '/account/files/{fileId}' },
  linkIdentity: { method: 'POST', path: '/account/identities' },
  unlinkIdentity: { method: 'DELETE', path: '/account/identities/{provider}' },
  replaceRecoveryCodes: { method: 'POST', path: '/account/recovery-codes' },
  getAccountSecurity: { method: 'GET', path: '/account/security' },
  getSocialCredit: { method: 'GET', path: '/account/social-credit' },
  getStorageUsage: { method: 'GET', path: '/account/storage' },
  disableTwoFactor: { method: 'DELETE', path: '/account/two-factor' },
  startTwoFactor: { method: 'POST', path: '/account/two-factor' },
  enableTwoFactor: { method: 'POST', path: '/account/two-factor/enable' },
  markAllRead: { method: 'POST', path: '/ack' },
  adminGetApplications: { method: 'GET', path: '/admin/applications' },
  adminDecide: { method: 'PUT', path: '/admin/applications/{targetId}' },
  adminAward: { method: 'POST', path: '/admin/awards' },
  claimAdmin: { method: 'POST', path: '/admin/claim' },
  adminRemoveFile: { method: 'DELETE', path: '/admin/files/{file}' },
  adminCreateInvite: { method: 'POST', path: '/admin/invites' },
  adminGetInvites: { method: 'GET', path: '/admin/invites' },
  adminRevokeInvite: { method: 'DELETE', path: '/admin/invites/{code}' },
  adminGetLog: { method: 'GET', path: '/admin/log' },
  adminRemoveMessage: { method: 'DELETE', path: '/admin/messages/{messageId}' },
  adminGetOverview: { method: 'GET', path: '/admin/overview' },
  adminGetPeers: { method: 'GET', path: '/admin/peers' },
  adminAllowPeer: { method: 'PUT', path: '/admin/peers/{host}/allow' },
  adminBlockPeer: { method: 'PUT', path: '/admin/peers/{host}/block' },
  adminAcceptPeerKey: { method: 'PUT', path: '/admin/peers/{host}/key' },
  adminGetReports: { method: 'GET', path: '/admin/reports' },
  adminCloseReport: { method: 'DELETE', path: '/admin/reports/{reportId}' },
  adminForwardReport: { method: 'POST', path: '/admin/reports/{reportId}/forward' },
  adminRemoveSphere: { method: 'DELETE', path: '/admin/spheres/{sphere}' },
  adminGetUsers: { method: 'GET', path: '/admin/users' },
  adminEraseUser: { method: 'DELETE', path: '/admin/users/{user}' },
  adminDemoteUser: { method: 'DELETE', path: '/admin/users/{user}/admin' },
  adminPromoteUser: { method: 'PUT', path: '/admin/users/{user}/admin' },
  adminDisableUser: { method: 'PUT', path: '/admin/users/{user}/disabled' },
  adminEnableUser: { method: 'DELETE', path: '/admin/users/{user}/disabled' },
  adminGetUploads: { method: 'GET', path: '/admin/users/{userId}/files' },
  adminResetTwoFactor: { method: 'DELETE', path: '/admin/users/{user}/two-factor' },
  createBot: { method: 'POST', path: '/bots' },
  getBots: { method: 'GET', path: '/bots' },
  deleteBot: { method: 'DELETE', path: '/bots/{botId}' },
  resetBotToken: { method: 'POST', path: '/bots/{botId}/token' },
  applyForBot: { method: 'PUT', path: '/bots/{botId}/verification' },
  getBotApplication: { method: 'GET', path: '/bots/{botId}/verification' },
  withdrawForBot: { method: 'DELETE', path: '/bots/{botId}/verification' },
  getChains: { method: 'GET', path: '/chains' },
  getChain: { method: 'GET', path: '/chains/{placeId}' },
  appendToChain: { method: 'POST', path: '/chains/{placeId}/links' },
  getChainSurvey: { method: 'GET', path: '/chains/{placeId}/survey' },
  deliverWraps: { method: 'PUT', path: '/chains/{placeId}/wraps' },
  discardWrap: { method: 'DELETE', path: '/chains/{placeId}/wraps' },
  createGroup: { method: 'POST', path: '/channels' },
  getConversations: { method: 'GET', path: '/channels' },
  getChannel: { method: 'GET', path: '/channels/{channelId}' },
  closeConversation: { method: 'DELETE', path: '/channels/{channelId}' },
  editGroup: { method: 'PATCH', path: '/channels/{channelId}' },
  markRead: { method: 'PUT', path: '/channels/{channelId}/ack/{messageId}' },
  getCommands: { method: 'GET', path: '/channels/{channelId}/commands' },
  createInteraction: { method: 'POST', path: '/channels/{channelId}/interactions' },
  addGroupMember: { method: 'PUT', path: '/channels/{channelId}/members/{user}' },
  removeGroupMember: { method: 'DELETE', path: '/channels/{channelId}/members/{user}' },
  postMessage: { method: 'POST', path: '/channels/{channelId}/messages' },
  getMessages: { method: 'GET', path: '/channels/{channelId}/messages' },
  bulkDeleteMessages: { method: 'POST', path: '/channels/{channelId}/messages/bulk-delete' },
  deleteMessage: { method: 'DELETE', path: '/channels/{channelId}/messages/{messageId}' },
  getMessage: { method: 'GET', path: '/channels/{channelId}/messages/{messageId}' },
  patchMessage: { method: 'PATCH', path: '/channels/{channelId}/messages/{messageId}' },
  addReaction: { method: 'POST', path: '/channels/{channelId}/messages/{messageId}/reactions' },
  removeReaction: {
    method: 'DELETE',
    path: '/channels/{channelId}/messages/{messageId}/reactions',
  },
  clearReactions: {
    method: 'DELETE',
    path: '/channels/{channelId}/messages/{messageId}/reactions/clear',
  },
  setChannelLevel: { method: 'PUT', path: '/channels/{channelId}/notifications' },
  setChannelPermissions: { method: 'PUT', path: '/channels/{channelId}/permissions/{role}' },
  getPins: { method: 'GET', path: '/channels/{channelId}/pins' },
  pinMessage: { method: 'PUT', path: '/channels/{channelId}/pins/{messageId}' },
  unpinMessage: { method: 'DELETE', path: '/channels/{channelId}/pins/{messageId}' },
  declineCall: { method: 'DELETE', path: '/channels/{channelId}/ring' },
  searchMessages: { method: 'GET', path: '/channels/{channelId}/search' },
  startTyping: { method: 'POST', path: '/channels/{channelId}/typing' },
  stopTyping: { method: 'DELETE', path: '/channels/{channelId}/typing' },
  joinVoice: { method: 'POST', path: '/channels/{channelId}/voice' },
  leaveVoice: { method: 'DELETE', path: '/channels/{channelId}/voice' },
  createWebhook: { method: 'POST', path: '/channels/{channelId}/webhooks' },
  getWebhooks: { method: 'GET', path: '/channels/{channelId}/webhooks' },
  deleteWebhook: { method: 'DELETE', path: '/channels/{channelId}/webhooks/{webhookId}' },
  setCommands: { method: 'PUT', path: '/commands' },
  deleteComment: { method: 'DELETE', path: '/comments/{commentId}' },
  editComment: { method: 'PATCH', path: '/comments/{commentId}' },
  getComment: { method: 'GET', path: '/comments/{commentId}' },
  voteComment: { method: 'PUT', path: '/comments/{commentId}/vote' },
  discoverSpheres: { method: 'GET', path: '/discover' },
  deleteEmoji: { method: 'DELETE', path: '/emojis/{emojiId}' },
  editEmoji: { method: 'PATCH', path: '/emojis/{emojiId}' },
  getEmoji: { method: 'GET', path: '/emojis/{emojiId}' },
  getFeed: { method: 'GET', path: '/feed' },
  blockHandle: { method: 'PUT', path: '/handles/{handle}/block' },
  unblockHandle: { method: 'DELETE', path: '/handles/{handle}/block' },
  openDirectByHandle: { method: 'POST', path: '/handles/{handle}/dm' },
  addFriendByHandle: { method: 'PUT', path: '/handles/{handle}/friend' },
  answerInteraction: { method: 'POST', path: '/interactions/{interactionId}/answers' },
  acceptInvite: { method: 'POST', path: '/invites/{code}' },
  deleteInvite: { method: 'DELETE', path: '/invites/{code}' },
  getInvite: { method: 'GET', path: '/invites/{code}' },
  getOwnKeys: { method: 'GET', path: '/keys' },
  putKeys: { method: 'PUT', path: '/keys' },
  requestPairing: { method: 'PUT', path: '/keys/pairing' },
  answerPairing: { method: 'PUT', path: '/keys/pairing/{sessionId}' },
  trustSession: { method: 'PUT', path: '/keys/trust' },
  finishSignIn: { method: 'POST', path: '/oidc/finish' },
  createProvenSession: { method: 'POST', path: '/oidc/session' },
  startSignIn: { method: 'POST', path: '/oidc/start' },
  deletePost: { method: 'DELETE', path: '/posts/{postId}' },
  editPost: { method: 'PATCH', path: '/posts/{postId}' },
  getPost: { method: 'GET', path: '/posts/{postId}' },
  createComment: { method: 'POST', path: '/posts/{postId}/comments' },
  getComments: { method: 'GET', path: '/posts/{postId}/comments' },
  votePoll: { method: 'PUT', path: '/posts/{postId}/poll' },
  votePost: { method: 'PUT', path: '/posts/{postId}/vote' },
  getPushKey: { method: 'GET', path: '/push/key' },
  subscribeToPush: { method: 'PUT', path: '/push/subscription' },
  unsubscribeFromPush: { method: 'DELETE', path: '/push/subscription' },
  getRelationships: { method: 'GET', path: '/relationships' },
  createReport: { method: 'POST', path: '/reports' },
  createSession: { method: 'POST', path: '/sessions' },
  getSessions: { method: 'GET', path: '/sessions' },
  logOut: { method: 'DELETE', path: '/sessions' },
  confirmSession: { method: 'POST', path: '/sessions/confirm' },
  deleteSession: { method: 'DELETE', path: '/sessions/{sessionId}' },
  getSnapshot: { method: 'GET', path: '/snapshot' },
  getSpheres: { method: 'GET', path: '/spheres' },
  postSphere: { method: 'POST', path: '/spheres' },
  editSphere: { method: 'PATCH', path: '/spheres/{sphere}' },
  getSphere: { method: 'GET', path: '/spheres/{sphere}' },
  removeSphere: { method: 'DELETE', path: '/spheres/{sphere}' },
  getAuditLog: { method: 'GET', path: '/spheres/{sphere}/audit-log' },
  getBans: { method: 'GET', path: '/spheres/{sphere}/bans' },
  banUser: { method: 'PUT', path: '/spheres/{sphere}/bans/{user}' },
  getBan: { method: 'GET', path: '/spheres/{sphere}/bans/{user}' },
  unbanUser: { method: 'DELETE', path: '/spheres/{sphere}/bans/{user}' },
  createCategory: { method: 'POST', path: '/spheres/{sphereId}/categories' },
  deleteCategory: { method: 'DELETE', path: '/spheres/{sphereId}/categories/{categoryId}' },
  editCategory: { method: 'PATCH', path: '/spheres/{sphereId}/categories/{categoryId}' },
  createChannel: { method: 'POST', path: '/spheres/{sphereId}/channels' },
  deleteChannel: { method: 'DELETE', path: '/spheres/{sphereId}/channels/{channelId}' },
  editChannel: { method: 'PATCH', path: '/spheres/{sphereId}/channels/{channelId}' },
  createEmoji: { method: 'POST', path: '/spheres/{sphere}/emojis' },
  createInvite: { method: 'POST', path: '/spheres/{sphere}/invites' },
  getInvites: { method: 'GET', path: '/spheres/{sphere}/invites' },
  joinSphere: { method: 'GET', path: '/spheres/{sphere}/join' },
  getMembers: { method: 'GET', path: '/spheres/{sphere}/members' },
  deleteMember: { method: 'DELETE', path: '/spheres/{sphere}/members/{user}' },
  editMember: { method: 'PATCH', path: '/spheres/{sphere}/members/{user}' },
  getMember: { method: 'GET', path: '/spheres/{sphere}/members/{user}' },
  assignRole: { method: 'PUT', path: '/spheres/{sphere}/members/{user}/roles/{roleId}' },
  unassignRole: { method: 'DELETE', path: '/spheres/{sphere}/members/{user}/roles/{roleId}' },
  getTimeout: { method: 'GET', path: '/spheres/{sphere}/members/{user}/timeout' },
  timeOutMember: { method: 'PUT', path: '/spheres/{sphere}/members/{user}/timeout' },
  editMemberVoice: { method: 'PATCH', path: '/spheres/{sphere}/members/{user}/voice' },
  setSphereLevel: { method: 'PUT', path: '/spheres/{sphere}/notifications' },
  handOverSphere: { method: 'PUT', path: '/spheres/{sphere}/owner' },
  createPost: { method: 'POST', path: '/spheres/{sphere}/posts' },
  getPosts: { method: 'GET', path: '/spheres/{sphere}/posts' },
  markPostsRead: { method: 'PUT', path: '/spheres/{sphere}/posts/ack/{upToId}' },
  getPostInbox: { method: 'GET', path: '/spheres/{sphere}/posts/inbox' },
  searchPosts: { method: 'GET', path: '/spheres/{sphere}/posts/search' },
  createRole: { method: 'POST', path: '/spheres/{sphere}/roles' },
  deleteRole: { method: 'DELETE', path: '/spheres/{sphere}/roles/{roleId}' },
  editRole: { method: 'PATCH', path: '/spheres/{sphere}/roles/{roleId}' },
  searchSphere: { method: 'GET', path: '/spheres/{sphereId}/search' },
  createTag: { method: 'POST', path: '/spheres/{sphere}/tags' },
  getTags: { method: 'GET', path: '/spheres/{sphere}/tags' },
  deleteTag: { method: 'DELETE', path: '/spheres/{sphere}/tags/{tagId}' },
  editTag: { method: 'PATCH', path: '/spheres/{sphere}/tags/{tagId}' },
  applyForSphere: { method: 'PUT', path: '/spheres/{sphere}/verification' },
  getSphereApplication: { method: 'GET', path: '/spheres/{sphere}/verification' },
  withdrawForSphere: { method: 'DELETE', path: '/spheres/{sphere}/verification' },
  editAccount: { method: 'PATCH', path: '/users' },
  signUp: { method: 'POST', path: '/users' },
  deleteAccount: { method: 'DELETE', path: '/users' },
  editSettings: { method: 'PATCH', path: '/users/@me/settings' },
  getSettings: { method: 'GET', path: '/users/@me/settings' },
  editProfile: { method: 'PATCH', path: '/users/profile' },
  resendVerification: { method: 'POST', path: '/users/resend-verification' },
  requestPasswordReset: { method: 'POST', path: '/users/reset-password' },
  resetPassword: { method: 'PATCH', path: '/users/reset-password' },
  verifyAccount: { method: 'POST', path: '/users/verify' },
  getUser: { method: 'GET', path: '/users/{user}' },
  blockUser: { method: 'PUT', path: '/users/{user}/block' },
  unblockUser: { method: 'DELETE', path: '/users/{user}/block' },
  openDirectChannel: { method: 'POST', path: '/users/{user}/dm' },
  followUser: { method: 'PUT', path: '/users/{user}/follow' },
  unfollowUser: { method: 'DELETE', path: '/users/{user}/follow' },
  getFollowers: { method: 'GET', path: '/users/{user}/followers' },
  getFollowing: { method: 'GET', path: '/users/{user}/following' },
  getFollows: { method: 'GET', path: '/users/{user}/follows' },
  addFriend: { method: 'PUT', path: '/users/{user}/friend' },
  removeFriend: { method: 'DELETE', path: '/users/{user}/friend' },
  getUserKeys: { method: 'GET', path: '/users/{user}/keys' },
  getVisits: { method: 'GET', path: '/visits' },
  findInstance: { method: 'POST', path: '/visits/find' },
  endVisit: { method: 'DELETE', path: '/visits/{host}' },
  startVisit: { method: 'PUT', path: '/visits/{host}' },
  getWelcome: { method: 'GET', path: '/welcome' },
};
