import Type, { type Static } from 'typebox';
import { Category, Encrypted, Name } from './channels';
import { PermissionBits, Role } from './roles';
import { IdSchema, Maybe, ShownName, Text, Timestamp } from './schema';
import { User } from './users';

export const Emoji = Type.Object(
  {
    id: IdSchema,
    file_id: IdSchema,
    name: Type.String(),
    uploader_id: IdSchema,
    sphere_id: IdSchema,
  },
  { title: 'Emoji' },
);
export type Emoji = Static<typeof Emoji>;

export const EmojiName = ShownName({ examples: ['party'] });

export const Member = Type.Object(
  {
    user: User,
    sphere_id: IdSchema,
    roles: Type.Array(IdSchema),
    joined_at: Timestamp,
    timeout_until: Type.Optional(Timestamp),
    nickname: Type.Optional(Type.String()),
    sphere_avatar: Type.Optional(IdSchema),
    sphere_banner: Type.Optional(IdSchema),
    sphere_bio: Type.Optional(Type.String()),
    sphere_status: Type.Optional(Type.String()),
  },
  { title: 'Member' },
);
export type Member = Static<typeof Member>;

export const MemberEdit = Type.Object(
  {
    nickname: Maybe(Name),
    sphere_bio: Maybe(Text(1, 4096)),
    sphere_status: Maybe(Text(1, 128)),
    sphere_avatar: Maybe(IdSchema),
    sphere_banner: Maybe(IdSchema),
  },
  { title: 'MemberEdit' },
);
export type MemberEdit = Static<typeof MemberEdit>;

export const SphereType = Type.Enum(['CHAT', 'FORUM', 'HYBRID']);
export type SphereType = Static<typeof SphereType>;

export const Sphere = Type.Object(
  {
    id: IdSchema,
    owner_id: IdSchema,
    name: Type.Optional(Type.String()),
    slug: Type.String(),
    type: SphereType,
    description: Type.Optional(Type.String()),
    icon: Type.Optional(IdSchema),
    banner: Type.Optional(IdSchema),
    badges: Type.Integer(),
    namespace: Type.Optional(
      Type.String({ description: "A verified sphere's. It works as an invite code." }),
    ),
    private: Type.Boolean(),
    encrypted: Encrypted,
    refuses_visitors: Type.Optional(
      Type.Boolean({ description: 'Nobody from another instance can join it.' }),
    ),
    default_permissions: PermissionBits,
    member_count: Type.Integer(),
    roles: Type.Array(Role),
    categories: Type.Array(Category),
    members: Type.Array(Member),
    emojis: Type.Array(Emoji),
  },
  { title: 'Sphere' },
);
export type Sphere = Static<typeof Sphere>;

const appearance = {
  name: Maybe(Name),
  description: Maybe(Text(1, 4096)),
  icon: Maybe(IdSchema),
  banner: Maybe(IdSchema),
  private: Maybe(Type.Boolean()),
};

export const SphereCreate = Type.Object(
  {
    slug: Text(1, 32, {
      description: 'Of a-z, 0-9, _ and -, with at least one letter.',
      examples: ['tabletop'],
    }),
    type: SphereType,
    ...appearance,
  },
  { title: 'SphereCreate' },
);
export type SphereCreate = Static<typeof SphereCreate>;

export const SphereEdit = Type.Object(
  {
    ...appearance,
    type: Maybe(SphereType),
    default_permissions: Maybe(PermissionBits),
    refuses_visitors: Maybe(Type.Boolean()),
  },
  { title: 'SphereEdit' },
);
export type SphereEdit = Static<typeof SphereEdit>;
