/** How users and spheres stand on the instance: credit, follows and verification. */
import Type, { type Static } from 'typebox';
import { IdSchema, Maybe, Nullable, Text, Timestamp } from './schema';

export const CreditKind = Type.Enum(['VOTES', 'ACTIVITY', 'AWARD']);
export type CreditKind = Static<typeof CreditKind>;

export const CreditEntry = Type.Object(
  {
    id: { ...IdSchema, description: 'An entry gets a new one whenever its amount changes.' },
    kind: CreditKind,
    amount: Type.Integer(),
    subject_id: Type.Integer({
      description: 'The post or comment, the day in UTC as days since 1970, or the award.',
    }),
    note: Nullable(Type.String()),
  },
  { title: 'CreditEntry' },
);
export type CreditEntry = Static<typeof CreditEntry>;

export const AwardCreate = Type.Object(
  {
    amount: Type.Integer({ minimum: -100_000, maximum: 100_000, examples: [10] }),
    reason: Text(1, 200, { examples: ['Helped at the seed swap'] }),
    user_ids: Maybe(Type.Array(IdSchema, { minItems: 1, maxItems: 50 })),
    sphere_id: Maybe({ ...IdSchema, description: 'For all its members.' }),
    everyone: Maybe(Type.Boolean({ description: 'For all who have an account.' })),
  },
  { title: 'AwardCreate', description: 'Give exactly one of the last three.' },
);
export type AwardCreate = Static<typeof AwardCreate>;

export const Follows = Type.Object(
  {
    follower_count: Type.Integer(),
    following_count: Type.Integer(),
    is_followed: Type.Boolean({ description: 'By the caller.' }),
  },
  { title: 'Follows' },
);
export type Follows = Static<typeof Follows>;

export const Application = Type.Object(
  {
    target_id: IdSchema,
    type: Type.Enum(['SPHERE', 'BOT']),
    name: Type.String(),
    namespace: Nullable(Type.String()),
    note: Nullable(Type.String()),
    status: Type.Enum(['PENDING', 'APPROVED', 'DECLINED']),
    reason: Nullable(Type.String({ description: "The admin's." })),
    created_at: Timestamp,
  },
  { title: 'Application' },
);
export type Application = Static<typeof Application>;
