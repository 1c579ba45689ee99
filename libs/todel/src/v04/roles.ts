import Type, { type Static } from 'typebox';
import { ALL_PERMISSIONS } from './permissions';
import { IdSchema, Maybe, Text } from './schema';

export const PermissionBits = Type.Integer({
  minimum: 0,
  maximum: ALL_PERMISSIONS,
  description: 'A sum of permission bits, which go past 32 bits.',
  examples: [8_388_608],
});

export const PermissionRule = Type.Object(
  { allow: PermissionBits, deny: PermissionBits },
  { title: 'PermissionRule' },
);
export type PermissionRule = Static<typeof PermissionRule>;

const Rank = Type.Integer({ minimum: 0, maximum: 1_000_000, description: '0 is the highest.' });

export const Role = Type.Object(
  {
    id: IdSchema,
    sphere_id: IdSchema,
    name: Type.String(),
    colour: Type.Optional(Type.String()),
    rank: Type.Integer(),
    ...PermissionRule.properties,
  },
  { title: 'Role' },
);
export type Role = Static<typeof Role>;

const name = Text(1, 32, { examples: ['Moderators'] });
const colour = Maybe(Type.String({ pattern: '^#([0-9a-fA-F]{3}){1,2}$', examples: ['#e67e22'] }));

export const RoleCreate = Type.Object(
  { name, colour, allow: Maybe(PermissionBits), deny: Maybe(PermissionBits) },
  { title: 'RoleCreate' },
);
export type RoleCreate = Static<typeof RoleCreate>;

export const RoleEdit = Type.Object(
  { ...RoleCreate.properties, name: Maybe(name), rank: Maybe(Rank) },
  { title: 'RoleEdit' },
);
export type RoleEdit = Static<typeof RoleEdit>;

export const Override = Type.Object(
  { role_id: Type.Union([IdSchema, Type.Literal('default')]), ...PermissionRule.properties },
  { title: 'Override' },
);
export type Override = Static<typeof Override>;
