import Type, { type Static } from 'typebox';
import { Override } from './roles';
import { IdSchema, Maybe, Text } from './schema';
import { User } from './users';

export const SphereChannelType = Type.Enum(['TEXT', 'VOICE']);

export const MAX_SLOW_MODE_SECONDS = 21_600;

const SlowMode = Type.Integer({
  minimum: 0,
  maximum: MAX_SLOW_MODE_SECONDS,
  description: 'The seconds that a member must wait between two messages. 0 turns it off.',
});

export const Encrypted = Type.Optional(
  Type.Literal(true, { description: 'From end to end. It cannot be turned off.' }),
);

export const SphereChannel = Type.Object(
  {
    type: SphereChannelType,
    id: IdSchema,
    sphere_id: IdSchema,
    name: Type.String(),
    topic: Type.Optional(Type.String()),
    position: Type.Integer({
      description: 'Within its category, from 0. Hidden channels leave holes.',
    }),
    category_id: IdSchema,
    overrides: Type.Optional(Type.Array(Override)),
    slow_mode: Type.Optional(SlowMode),
    own_keys: Type.Optional(
      Type.Literal(true, { description: 'In an encrypted sphere, it has a chain of its own.' }),
    ),
  },
  { title: 'SphereChannel' },
);
export type SphereChannel = Static<typeof SphereChannel>;

export const Conversation = Type.Union(
  [
    Type.Object({
      type: Type.Literal('DIRECT'),
      id: IdSchema,
      owner: User,
      recipient: User,
      encrypted: Encrypted,
    }),
    Type.Object({
      type: Type.Literal('GROUP'),
      id: IdSchema,
      owner: User,
      name: Type.String(),
      members: Type.Array(User),
      icon: Type.Optional(IdSchema),
      topic: Type.Optional(Type.String()),
      encrypted: Encrypted,
    }),
  ],
  { title: 'Conversation' },
);
export type Conversation = Static<typeof Conversation>;

export const Channel = Type.Union([SphereChannel, Conversation], { title: 'Channel' });
export type Channel = Static<typeof Channel>;

export const Category = Type.Object(
  {
    id: IdSchema,
    name: Type.String(),
    position: Type.Integer(),
    channels: Type.Array(SphereChannel),
  },
  { title: 'Category' },
);
export type Category = Static<typeof Category>;

export const Name = Text(1, 32, { examples: ['games'] });

const Position = (minimum: number) =>
  Type.Integer({ minimum, description: 'A position past the end means the last.' });

export const CategoryEdit = Type.Object(
  { name: Maybe(Name), position: Maybe(Position(1)) },
  { title: 'CategoryEdit' },
);
export type CategoryEdit = Static<typeof CategoryEdit>;

export const ChannelCreate = Type.Object(
  {
    name: Name,
    type: SphereChannelType,
    topic: Maybe(Text(1, 4096)),
    category_id: Maybe(IdSchema),
    slow_mode: Maybe(SlowMode),
    overrides: Maybe(
      Type.Array(Override, { maxItems: 101, description: 'These take ManagePermissions.' }),
    ),
  },
  { title: 'ChannelCreate' },
);
export type ChannelCreate = Static<typeof ChannelCreate>;

export const ChannelEdit = Type.Object(
  {
    name: Maybe(Name),
    topic: Maybe(Type.String({ maxLength: 4096 })),
    position: Maybe(Position(0)),
    category_id: Maybe(IdSchema),
    slow_mode: Maybe(SlowMode),
  },
  { title: 'ChannelEdit' },
);
export type ChannelEdit = Static<typeof ChannelEdit>;

export const GroupEdit = Type.Object(
  { name: Maybe(Name), icon: Maybe(IdSchema), topic: Maybe(Text(1, 4096)) },
  { title: 'GroupEdit' },
);

export const GroupCreate = Type.Object(
  { ...GroupEdit.properties, name: Name, members: Maybe(Type.Array(IdSchema, { maxItems: 50 })) },
  { title: 'GroupCreate' },
);
