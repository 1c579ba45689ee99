import Type, { type Static } from 'typebox';
import { IdSchema, Maybe, Text } from './schema';

export const SphereChannelType = Type.Enum(['TEXT', 'VOICE']);

export const SphereChannel = Type.Object(
  {
    type: SphereChannelType,
    id: IdSchema,
    sphere_id: IdSchema,
    name: Type.String(),
    topic: Type.Optional(Type.String()),
    position: Type.Integer({ description: 'Within its category, from 0.' }),
    category_id: IdSchema,
  },
  { title: 'SphereChannel' },
);
export type SphereChannel = Static<typeof SphereChannel>;

export const Channel = SphereChannel;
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
  },
  { title: 'ChannelEdit' },
);
export type ChannelEdit = Static<typeof ChannelEdit>;
