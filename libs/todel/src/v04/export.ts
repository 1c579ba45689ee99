import Type, { type Static } from 'typebox';
import { Relationship, UserSettings } from './community';
import { Embed } from './embeds';
import { OwnKeys, sealedParts } from './encryption';
import { Handle, Visit } from './federation';
import { Upload } from './files';
import { Attachment } from './messages';
import { ChosenLevel } from './notifications';
import { IdSchema, Nullable, Timestamp } from './schema';
import { Member } from './spheres';
import { CreditEntry } from './standing';
import { Session, User } from './users';

export const AccountExport = Type.Object(
  {
    format: Type.Literal(1),
    exported_at: Timestamp,
    user: User,
    settings: UserSettings,
    notification_levels: Type.Array(ChosenLevel),
    sessions: Type.Array(Session),
    identities: Type.Array(Type.Object({ issuer: Type.String(), subject: Type.String() })),
    relationships: Type.Array(Relationship),
    keys: Type.Object({
      generations: OwnKeys.properties.generations,
      recovery: OwnKeys.properties.recovery,
    }),
    visits: Type.Array(Visit),
    blocked_handles: Type.Array(Handle),
    bots: Type.Array(User),
    spheres: Type.Array(Type.Object({ id: IdSchema, slug: Type.String(), member: Member })),
    reports: Type.Array(
      Type.Object({
        id: IdSchema,
        type: Type.String(),
        target_id: IdSchema,
        reason: Type.String(),
      }),
    ),
    conversations: Type.Array(
      Type.Object({ id: IdSchema, type: Type.String(), name: Type.String() }),
    ),
    following: Type.Array(IdSchema),
    social_credit: Type.Array(CreditEntry),
    votes: Type.Array(Type.Object({ id: IdSchema, value: Type.Integer() })),
    poll_votes: Type.Array(Type.Object({ id: IdSchema, choice: Type.Integer() })),
    files: Type.Array(Upload),
    reactions: Type.Array(
      Type.Object({ id: IdSchema, message_id: IdSchema, emoji: Type.String() }),
    ),
    messages: Type.Array(
      Type.Object({
        id: IdSchema,
        channel_id: IdSchema,
        reference_id: Nullable(IdSchema),
        title: Type.Optional(Type.String()),
        content: Nullable(Type.String()),
        ...sealedParts,
        embeds: Type.Array(Embed),
        attachments: Type.Array(Attachment),
        created_at: Timestamp,
        edited_at: Type.Optional(Timestamp),
      }),
      {
        description:
          'Their own alone, the newest first. A post or a comment has its sphere as its channel.',
      },
    ),
  },
  { title: 'AccountExport' },
);
export type AccountExport = Static<typeof AccountExport>;
