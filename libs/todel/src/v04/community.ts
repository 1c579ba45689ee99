import Type, { type Static } from 'typebox';
import { IdSchema, Nullable, Timestamp } from './schema';
import { User } from './users';

export const Ban = Type.Object(
  { user: User, sphere_id: IdSchema, reason: Nullable(Type.String()) },
  { title: 'Ban' },
);
export type Ban = Static<typeof Ban>;

export const Timeout = Type.Object(
  { timeout_until: Timestamp, reason: Nullable(Type.String()) },
  { title: 'Timeout' },
);
export type Timeout = Static<typeof Timeout>;

export const AuditAction = Type.Enum([
  'SPHERE_UPDATE',
  'OWNER_CHANGE',
  'CATEGORY_CREATE',
  'CATEGORY_UPDATE',
  'CATEGORY_DELETE',
  'CHANNEL_CREATE',
  'CHANNEL_UPDATE',
  'CHANNEL_DELETE',
  'CHANNEL_PERMISSIONS',
  'ROLE_CREATE',
  'ROLE_UPDATE',
  'ROLE_DELETE',
  'ROLE_ASSIGN',
  'ROLE_UNASSIGN',
  'MEMBER_UPDATE',
  'MEMBER_KICK',
  'MEMBER_BAN',
  'MEMBER_UNBAN',
  'MEMBER_TIMEOUT',
  'MESSAGE_DELETE',
  'EMOJI_CREATE',
  'EMOJI_UPDATE',
  'EMOJI_DELETE',
  'INVITE_CREATE',
  'INVITE_DELETE',
  'WEBHOOK_CREATE',
  'WEBHOOK_DELETE',
  'POST_UPDATE',
  'POST_DELETE',
  'COMMENT_DELETE',
  'TAGS_UPDATE',
  'MEMBER_VOICE',
]);
export type AuditAction = Static<typeof AuditAction>;

export const AuditEntry = Type.Object(
  {
    id: IdSchema,
    actor_id: IdSchema,
    action: AuditAction,
    target_id: Nullable(IdSchema),
    channel_id: Nullable(IdSchema),
    note: Nullable(Type.String({ description: 'A reason, a name or a count, for display.' })),
  },
  { title: 'AuditEntry' },
);
export type AuditEntry = Static<typeof AuditEntry>;

export const Invite = Type.Object(
  {
    code: Type.String(),
    sphere_id: IdSchema,
    creator_id: IdSchema,
    uses_left: Nullable(Type.Integer()),
    expires_at: Nullable(Timestamp),
  },
  { title: 'Invite' },
);
export type Invite = Static<typeof Invite>;

export const RelationshipStatus = Type.Enum(['FRIEND', 'INCOMING', 'OUTGOING', 'BLOCKED', 'NONE']);
export type RelationshipStatus = Static<typeof RelationshipStatus>;

export const Relationship = Type.Object(
  { user: User, status: RelationshipStatus },
  { title: 'Relationship' },
);
export type Relationship = Static<typeof Relationship>;

export const ReadMarker = Type.Object(
  {
    channel_id: IdSchema,
    last_read_id: Type.Integer({ description: '0 when nothing has been read.' }),
    mention_count: Type.Integer({ description: 'Unread mentions, replies to you and DMs.' }),
    broad_mention_ids: Type.Optional(
      Type.Array(IdSchema, {
        description:
          'The messages in `mention_count` that call everyone or a role. No READ_MARKER_UPDATE comes for those.',
      }),
    ),
  },
  { title: 'ReadMarker' },
);
export type ReadMarker = Static<typeof ReadMarker>;

export const Unread = Type.Object(
  { ...ReadMarker.properties, last_message_id: IdSchema },
  { title: 'Unread' },
);
export type Unread = Static<typeof Unread>;

export const UserSettings = Type.Record(Type.String(), Type.Unknown(), {
  description: "Whatever clients wish to keep in step across a user's devices.",
  examples: [{ theme: 'dark' }],
});
export type UserSettings = Static<typeof UserSettings>;

export const BotWithToken = Type.Object(
  { user: User, token: Type.String() },
  { title: 'BotWithToken' },
);

export const Webhook = Type.Object(
  {
    id: IdSchema,
    channel_id: IdSchema,
    name: Type.String(),
    creator_id: Type.Optional(
      Type.Integer({ description: 'It posts only while they may. Older webhooks have none.' }),
    ),
    token: Type.Optional(Type.String({ description: 'This and `url` are shown only once.' })),
    url: Type.Optional(Type.String()),
  },
  { title: 'Webhook' },
);
export type Webhook = Static<typeof Webhook>;
