import type {
  AdminAction,
  AuditAction,
  DmPolicy,
  FileBucket,
  FileKind,
  Id,
  NotificationLevel,
  RelationshipStatus,
  ReportType,
  SphereType,
  StatusType,
} from '@eludris/todel';
import type { Generated, Insertable, Kysely, Selectable } from 'kysely';
import type { EncryptionTables } from './encryption-tables';
import type { FederationTables } from './federation-tables';
import type { CommandTables, PostTables, StandingTables } from './post-tables';
import type { VoiceTables } from './voice-tables';
import type { SearchTables } from './search';

/** SQLite has no boolean type and its driver refuses JavaScript's. */
export type Flag = 0 | 1;

/** When a row was deleted. It counts as gone from then on, and stays until nothing hangs on it. */
type DeletedAt = number | null;

/** Kept as text, which both databases return alike. */
type Json = string;

interface SystemTables {
  migrations: { name: string };
  /** Exactly one row, which every writer locks. */
  instance: {
    id: number;
    last_id: Id;
    last_event: number;
    /** Names this history of events. A restore starts another, so that old cursors are refused. */
    epoch: string;
    token_secret: string;
    /** Makes the first admin, and is null once it has. */
    claim_code: string | null;
    /** The private P-256 key that signs pushes, in base64url. Subscriptions are bound to it. */
    push_key: string;
    /** The messages up to this one have earned their credit. */
    credited_to: Id;
    /** The private Ed25519 key that peers know us by, in base64url. It is made when it is first needed. */
    federation_key: string | null;
  };
  /** The last few minutes of events, written in the transaction that caused them. */
  events: { seq: number; at: number; body: Json };
  /** The last event in the log that changed each user, session, sphere, conversation or message. */
  revisions: { subject_id: Id; seq: number };
  /** Gateway processes that have users. `beat` goes up for as long as one lives. */
  gateways: { id: string; beat: Generated<number> };
  /** `looking` is whether they are attending to any of their connections there. */
  presences: { user_id: Id; gateway_id: string; looking: Flag };
}

interface FileTables {
  /** A distinct file content. Any number of uploads can share it. */
  blobs: {
    hash: string;
    object_key: string;
    size: number;
    content_type: string;
    kind: FileKind;
    width: number | null;
    height: number | null;
    frames: number | null;
    thumbhash: string | null;
  };
  /** An image fitted in a square with the given side. It can be made again at any time. */
  renditions: { hash: string; side: number; object_key: string; size: number; used_at: number };
  files: {
    id: Id;
    bucket: FileBucket;
    name: string;
    spoiler: Flag;
    hash: string;
    /** The ID that it had on the instance that it came from. */
    imported_id: string | null;
    /** Without one, the file is public. */
    access_key: string | null;
    /**
     * When a file that has a key opens without it. Null is never, and `IN_PUBLIC` is while a public
     * place holds it. `UNLESS_PRIVATE` is then too, and whenever its sender has it in no private place.
     */
    opens: 'IN_PUBLIC' | 'UNLESS_PRIVATE' | null;
    /** The person or the bot that it came from. Null when not known. */
    sender_id: Id | null;
    /** A bot's uploads are its owner's, and anonymous ones the system user's. Null when not known. */
    uploader_id: Id | null;
    /** Set for a transient file: when to look next whether anything still holds it. */
    check_at: number | null;
    /** For a visitor's upload, the peer whose quota it counts against, also after their erasure. */
    peer_id: Id | null;
  };
  /** For an hour: where an anonymous upload came from, and the key that it gets if it is attached from there. */
  anonymous_uploads: { file_id: Id; address_hash: string; access_key: string };
  /** For each uploader and each peer their files, and under -1 the instance's distinct contents. */
  storage_usage: { owner_id: Id; bytes: number; files: number };
  /** What `eludris import` has taken, even if it is gone since: an upload's old ID, or a static file's key. */
  imported_files: { name: string };
  /** Whose avatar or banner each file was first, so that erasure finds the earlier ones. */
  portraits: { file_id: Id; user_id: Id };
  /** Stored objects that nothing refers to yet, or any more. Those without a writer are garbage. */
  loose_objects: { object_key: string; writer: string | null; since: number };
}

interface AccountTables {
  users: {
    id: Id;
    username: string;
    /** Set for a visitor. */
    handle: string | null;
    /** These two are null for accounts that nobody logs in to. */
    email: string | null;
    password_hash: string | null;
    permissions: Generated<number>;
    verified: Generated<Flag>;
    disabled: Generated<Flag>;
    /** Set until the first address has been verified. */
    erase_at: number | null;
    display_name: string | null;
    status_type: Generated<StatusType>;
    status_text: string | null;
    bio: string | null;
    avatar: Id | null;
    banner: Id | null;
    bot_owner_id: Id | null;
    settings: Json | null;
    dm_policy: Generated<DmPolicy>;
    badges: Generated<number>;
    /** The sum of their `credit_entries`. */
    social_credit: Generated<number>;
    /** The last hour since 1970 for which their messages have earned some. */
    credited_hour: Generated<number>;
    /** Whether their erasure takes what they wrote and uploaded along. */
    content_removed: Generated<Flag>;
    deleted_at: DeletedAt;
  };
  /** Each side has its own row. Someone who is blocked has none. */
  relationships: { user_id: Id; other_id: Id; status: Exclude<RelationshipStatus, 'NONE'> };
  sessions: {
    id: Id;
    user_id: Id;
    platform: string;
    client: string;
    ip: string;
    /** When its user last showed again who they are. */
    confirmed_at: number | null;
    /** The generation of its user's key that it has shown it holds. */
    trusted_key: string | null;
    /** These two are set while it is being paired. */
    pairing_key: string | null;
    pairing_seed: string | null;
  };
  /** The issuer and the subject say who it is. `provider` is only its name in Eludris.toml. */
  identities: { issuer: string; subject: string; provider: string; user_id: Id };
  /** That someone has just signed in at a provider. Each can be used once. */
  sign_in_proofs: {
    proof_hash: string;
    id: Id;
    issuer: string;
    subject: string;
    provider: string;
    expires_at: number;
    /** Whether the provider was told to ask who they are, whatever it remembered. */
    is_fresh: Flag;
    /** These two are for a new account. */
    username: string;
    email: string | null;
  };
  /** `last_step` is the time step of the last code that was used. Until there is one, it is not on. */
  two_factors: { user_id: Id; secret: string; last_step: number | null };
  recovery_codes: { user_id: Id; code_hash: string };
  codes: {
    user_id: Id;
    purpose: 'verify' | 'reset';
    code: number;
    attempts: Generated<number>;
    expires_at: number;
  };
  signup_invites: { code: string; uses_left: number; expires_at: number | null };
}

interface SphereTables {
  spheres: {
    id: Id;
    owner_id: Id;
    slug: string;
    type: SphereType;
    name: string | null;
    description: string | null;
    icon: Id | null;
    banner: Id | null;
    private: Generated<Flag>;
    encrypted: Generated<Flag>;
    refuses_visitors: Generated<Flag>;
    default_permissions: Generated<number>;
    member_count: Generated<number>;
    /** Slug, name and description in lower case, as SQLite folds only ASCII. */
    search_text: string | null;
    /** Set for as long as it is verified. */
    namespace: string | null;
    deleted_at: DeletedAt;
  };
  members: {
    sphere_id: Id;
    user_id: Id;
    /** Made at the moment of joining, so it gives both the order and the time. */
    join_id: Id;
    nickname: string | null;
    sphere_bio: string | null;
    sphere_status: string | null;
    sphere_avatar: Id | null;
    sphere_banner: Id | null;
  };
  /** A sphere's default category has the sphere's own ID. */
  categories: { id: Id; sphere_id: Id; name: string; position: number };
  channels: {
    id: Id;
    /** A FORUM holds the posts and comments of the sphere whose ID it has. It is in no sphere's list. */
    type: 'TEXT' | 'VOICE' | 'DIRECT' | 'GROUP' | 'FORUM';
    sphere_id: Id | null;
    category_id: Id | null;
    name: string;
    topic: string | null;
    position: Generated<number>;
    overrides: Json | null;
    /** In seconds. */
    slow_mode: Generated<number>;
    /** These two are for conversations, which have no sphere. */
    owner_id: Id | null;
    icon: Id | null;
    last_message_id: Generated<Id>;
    /** Whether it has a chain of its own. A sphere's other channels use the sphere's. */
    encrypted: Generated<Flag>;
  };
  /** Someone who has closed a DM can still read it, and hears nothing of it until it opens again. */
  participants: { channel_id: Id; user_id: Id; join_id: Id; closed: Generated<Flag> };
  /** Older ones have no creator. */
  webhooks: { id: Id; channel_id: Id; name: string; token_hash: string; creator_id: Id | null };
  deleted_channels: {
    id: Id;
    sphere_id: Id | null;
    purged: Generated<Flag>;
    /** Whether anyone could read it, which decides what becomes of its files. */
    was_public: Generated<Flag>;
  };
  emojis: {
    id: Id;
    sphere_id: Id;
    file_id: Id;
    uploader_id: Id;
    name: string;
    deleted_at: DeletedAt;
  };
  /** Channels that some have lost sight of, whose read markers and mentions are still to be dropped. */
  unswept_channels: { id: Id; after_user_id: Id };
}

interface MessageTables {
  messages: {
    id: Id;
    channel_id: Id;
    author_id: Id;
    content: string | null;
    reference_id: Id | null;
    /** The author's own embeds, and those that we made from links. */
    embeds: Json | null;
    previews: Json | null;
    disguise: Json | null;
    /** Null in older rows. An ID tells the time too, but runs ahead once the clock has. */
    created_at: number | null;
    edited_at: number | null;
    /** Its `everyone` and `role_mentions`. */
    broad_mentions: Json | null;
    /** A post's. */
    title: string | null;
    /** Its `components` and `command`. */
    bot_parts: Json | null;
    /** With these, it has no text of its own, and a post's title is empty. */
    pubkey: string | null;
    ciphertext: string | null;
  };
  pins: { message_id: Id; channel_id: Id; pin_id: Id };
  read_markers: { user_id: Id; channel_id: Id; message_id: Id };
  /** Only those that have not been read. */
  mentions: { user_id: Id; channel_id: Id; message_id: Id };
  attachments: {
    message_id: Id;
    position: number;
    file_id: Id;
    description: string | null;
    spoiler: Flag;
    /** Whether the file is the author's own, and not one that they have merely pointed at. */
    by_sender: Generated<Flag>;
  };
  /** `emoji` is the emoji itself, or a custom one's ID in decimal. */
  reactions: { message_id: Id; emoji: string; user_id: Id; emoji_id: Id | null; reaction_id: Id };
  /** Hides a message's earlier reactions until they are deleted. An empty `emoji` means all. */
  cleared_reactions: { message_id: Id; emoji: string; before_id: Id };
  /** Only in channels with slow mode. */
  last_sends: { channel_id: Id; user_id: Id; message_id: Id; sent_at: number };
  idempotency_keys: { key_hash: string; body_hash: string; message_id: Id };
}

interface NotificationTables {
  /** A channel's latest mentions of a role, or of everyone, for which the target is the sphere. */
  broad_mentions: { channel_id: Id; message_id: Id; target_id: Id; sphere_id: Id; author_id: Id };
  /** The target is a sphere or a channel. */
  notification_levels: {
    user_id: Id;
    target_id: Id;
    sphere_id: Id | null;
    level: NotificationLevel;
  };
  push_subscriptions: {
    session_id: Id;
    user_id: Id;
    endpoint: string;
    endpoint_hash: string;
    p256dh: string;
    auth: string;
  };
}

interface AuthorityTables {
  roles: {
    id: Id;
    sphere_id: Id;
    name: string;
    colour: string | null;
    rank: number;
    allow: number;
    deny: number;
    deleted_at: DeletedAt;
  };
  member_roles: { sphere_id: Id; user_id: Id; role_id: Id };
  bans: { sphere_id: Id; user_id: Id; reason: string | null };
  /** Apart from `members`, so that leaving and coming back does not end one. */
  timeouts: { sphere_id: Id; user_id: Id; timeout_until: number; reason: string | null };
  /** The messages that a ban has yet to remove. `before_id` moves back as they go. */
  message_purges: { user_id: Id; sphere_id: Id; from_id: Id; before_id: Id };
  audit_entries: {
    id: Id;
    sphere_id: Id;
    actor_id: Id;
    action: AuditAction;
    target_id: Id | null;
    channel_id: Id | null;
    note: string | null;
  };
  invites: {
    code: string;
    sphere_id: Id;
    creator_id: Id;
    uses_left: number | null;
    expires_at: number | null;
  };
  /** Without an admin, it was the `eludris` command. It names people by ID alone, so erasure need not touch it. */
  admin_log: {
    id: Id;
    admin_id: Id | null;
    action: AdminAction;
    target_id: Id | null;
    note: string | null;
  };
  /** `evidence` is a copy, as the accused can edit or delete the original. */
  reports: {
    id: Id;
    reporter_id: Id;
    type: ReportType;
    /** That the target is, or is in. */
    sphere_id: Id | null;
    target_id: Id;
    accused_id: Id;
    reason: string;
    evidence: string | null;
    /** The host that has passed it on to us. */
    peer_id: Id | null;
  };
  /** Private copies, for the same reason. */
  report_files: { file_id: Id; report_id: Id; original_id: Id };
}

export type Tables = AuthorityTables &
  SystemTables &
  FileTables &
  AccountTables &
  SphereTables &
  MessageTables &
  NotificationTables &
  PostTables &
  StandingTables &
  CommandTables &
  VoiceTables &
  EncryptionTables &
  FederationTables &
  SearchTables;

export type RowOf<Table extends keyof Tables> = Selectable<Tables[Table]>;

/** A row to insert, with its table. */
export type NewRow = {
  [Table in keyof Tables]: { table: Table; row: Insertable<Tables[Table]> };
}[keyof Tables];

/** A connection pool or a transaction. */
export type Queries = Kysely<Tables>;
