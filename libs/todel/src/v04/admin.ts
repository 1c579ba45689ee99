import Type, { type Static } from 'typebox';
import { FileData } from './files';
import { IdSchema, Maybe, Nullable, Timestamp } from './schema';
import { User } from './users';

export const AdminUser = Type.Object(
  {
    user: User,
    email: Nullable(Type.String()),
    verified: Type.Boolean(),
    disabled: Type.Boolean(),
    created_at: Timestamp,
    stored_bytes: Type.Integer(),
  },
  { title: 'AdminUser' },
);
export type AdminUser = Static<typeof AdminUser>;

export const ReportType = Type.Enum(['MESSAGE', 'USER', 'SPHERE', 'POST', 'COMMENT']);
export type ReportType = Static<typeof ReportType>;

const Username = Type.String({ description: '`deleted-user` once the account is erased.' });

export const Report = Type.Object(
  {
    id: IdSchema,
    type: ReportType,
    target_id: IdSchema,
    target_exists: Type.Boolean(),
    urgent: Type.Boolean({ description: 'It is about a verified sphere, or something in one.' }),
    reporter_id: IdSchema,
    reporter: Username,
    accused_id: IdSchema,
    accused: Username,
    accused_home: Type.Optional(
      Type.String({ description: "A visitor's, which it can be passed to." }),
    ),
    forwarded_by: Type.Optional(
      Type.String({ description: 'The host that has passed it on to us.' }),
    ),
    reason: Type.String(),
    evidence: Nullable(Type.String({ description: 'The text as it was when it was reported.' })),
    files: Type.Array(Type.Object({ copy: FileData, original_id: IdSchema })),
    created_at: Timestamp,
  },
  { title: 'Report' },
);
export type Report = Static<typeof Report>;

export const SignUpInvite = Type.Object(
  { code: Type.String(), uses_left: Type.Integer(), expires_at: Nullable(Timestamp) },
  { title: 'SignUpInvite' },
);
export type SignUpInvite = Static<typeof SignUpInvite>;

export const SignUpInviteCreate = Type.Object(
  {
    uses: Maybe(Type.Integer({ minimum: 1, maximum: 999_999, default: 1 })),
    days: Maybe(Type.Integer({ minimum: 1, maximum: 999_999 })),
  },
  { title: 'SignUpInviteCreate' },
);
export type SignUpInviteCreate = Static<typeof SignUpInviteCreate>;

export const AdminAction = Type.Enum([
  'USER_CREATE',
  'USER_DISABLE',
  'USER_ENABLE',
  'USER_ERASE',
  'USER_PROMOTE',
  'USER_DEMOTE',
  'PASSWORD_RESET',
  'TWO_FACTOR_RESET',
  'IDENTITY_LINK',
  'SPHERE_REMOVE',
  'MESSAGE_REMOVE',
  'FILE_REMOVE',
  'REPORT_CLOSE',
  'INVITE_CREATE',
  'INVITE_REVOKE',
  'AWARD',
  'VERIFICATION_APPROVE',
  'VERIFICATION_DECLINE',
  'PEER_ALLOW',
  'PEER_BLOCK',
  'PEER_KEY_ACCEPT',
  'REPORT_FORWARD',
]);
export type AdminAction = Static<typeof AdminAction>;

export const AdminLogEntry = Type.Object(
  {
    id: IdSchema,
    admin_id: Nullable(Type.Integer({ description: 'Null for the `eludris` command.' })),
    admin: Nullable(Username),
    action: AdminAction,
    target_id: Nullable(IdSchema),
    target: Nullable(
      Type.String({ description: 'The username, where the target is a user who still exists.' }),
    ),
    note: Nullable(Type.String()),
    created_at: Timestamp,
  },
  { title: 'AdminLogEntry' },
);
export type AdminLogEntry = Static<typeof AdminLogEntry>;

export const OverviewDay = Type.Object(
  {
    day: Type.Integer({ description: 'When the day began in UTC, in Unix milliseconds.' }),
    users: Type.Integer({ description: "Of today's accounts, those that existed at its end." }),
    messages: Type.Integer({ description: 'Sent on that day, and still stored.' }),
    bytes: Type.Integer({ description: "Of today's files, what was stored at its end." }),
  },
  { title: 'OverviewDay' },
);
export type OverviewDay = Static<typeof OverviewDay>;

export const ServiceHealth = Type.Object(
  {
    service: Type.String(),
    processes: Type.Integer({ description: 'How many answered.' }),
    problems: Type.Array(Type.String()),
  },
  { title: 'ServiceHealth' },
);
export type ServiceHealth = Static<typeof ServiceHealth>;

export const Overview = Type.Object(
  {
    days: Type.Array(OverviewDay),
    storage_quota: Nullable(Type.Integer()),
    services: Type.Array(ServiceHealth),
    uploaders: Type.Array(
      Type.Object({
        user_id: Type.Integer({
          description: '0 stands for anonymous uploads, and 1 for erased accounts.',
        }),
        username: Type.String(),
        bytes: Type.Integer(),
        files: Type.Integer(),
      }),
    ),
  },
  { title: 'Overview' },
);
export type Overview = Static<typeof Overview>;
