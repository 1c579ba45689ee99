import Type, { type Static } from 'typebox';
import { Channel } from './channels';
import { Components } from './components';
import { Embed, EmbedIn } from './embeds';
import { ClearMentions, FileSecrets, sealedParts, sealingParts, Verdict } from './encryption';
import { FileData } from './files';
import { IdSchema, Maybe, Nullable, ShownName, Timestamp } from './schema';
import { Emoji } from './spheres';
import { User } from './users';

export const Attachment = Type.Object(
  {
    file: FileData,
    description: Nullable(Type.String()),
    spoiler: Type.Optional(Type.Literal(true)),
    size: Type.Optional(Type.Integer({ description: 'In bytes.' })),
    content_type: Type.Optional(Type.String({ description: 'As found in the content.' })),
    encryption: Type.Optional(FileSecrets),
  },
  { title: 'Attachment' },
);
export type Attachment = Static<typeof Attachment>;

export const AttachmentIn = Type.Object(
  {
    file_id: IdSchema,
    key: Maybe(Type.String({ maxLength: 64, description: 'For a private file.' })),
    description: Maybe(Type.String({ description: 'Up to 256 characters.' })),
    spoiler: Maybe(Type.Boolean()),
  },
  { title: 'AttachmentIn' },
);
export type AttachmentIn = Static<typeof AttachmentIn>;

export const ReactionEmoji = Type.Union(
  [
    Type.Object({ type: Type.Literal('UNICODE'), emoji: Type.String() }),
    Type.Object({ type: Type.Literal('CUSTOM'), emoji: Emoji }),
  ],
  { title: 'ReactionEmoji' },
);
export type ReactionEmoji = Static<typeof ReactionEmoji>;

export const EmojiRef = Type.Object(
  {
    type: Type.Enum(['UNICODE', 'CUSTOM']),
    emoji: Type.Unsafe<string | number>({
      type: ['string', 'integer'],
      description: "The emoji itself, or a custom one's ID.",
      examples: ['👍'],
    }),
  },
  { title: 'EmojiRef' },
);
export type EmojiRef = Static<typeof EmojiRef>;

export const Reaction = Type.Object(
  { emoji: ReactionEmoji, user_ids: Type.Array(IdSchema) },
  { title: 'Reaction' },
);
export type Reaction = Static<typeof Reaction>;

/** A message without the one that it replies to. */
export const QuotedMessage = Type.Object(
  {
    id: IdSchema,
    author: User,
    content: Nullable(Type.String()),
    ...sealedParts,
    encryption: Type.Optional(Verdict),
    channel: Channel,
    attachments: Type.Array(Attachment),
    embeds: Type.Array(Embed),
    reactions: Type.Array(Reaction),
    created_at: Timestamp,
    edited_at: Type.Optional(Timestamp),
    pinned: Type.Optional(Type.Literal(true)),
    components: Type.Optional(Components),
    command: Type.Optional(
      Type.Object({ name: Type.String(), user_id: IdSchema }, { description: 'That it answers.' }),
    ),
    everyone: Type.Optional(
      Type.Literal(true, { description: 'It was sent with `@everyone`, by someone who may.' }),
    ),
    role_mentions: Type.Optional(
      Type.Array(IdSchema, { description: 'The roles that it called when it was sent.' }),
    ),
    _disguise: Type.Optional(
      Type.Object({ name: Nullable(Type.String()), avatar: Nullable(Type.String()) }),
    ),
  },
  { title: 'QuotedMessage' },
);
export type QuotedMessage = Static<typeof QuotedMessage>;

const Nonce = Type.String({
  maxLength: 64,
  description:
    "It is not stored, and comes back in MESSAGE_CREATE, where the sender's client can find it.",
});

export const Message = Type.Object(
  {
    ...QuotedMessage.properties,
    reference: Type.Optional(QuotedMessage),
    nonce: Type.Optional(Nonce),
  },
  { title: 'Message' },
);
export type Message = Static<typeof Message>;

const Content = Type.String({
  description: "Trimmed, and then no longer than the instance's `message_limit`.",
  examples: ['Hello!'],
});
const Attachments = Type.Array(AttachmentIn, { maxItems: 10 });
const Embeds = Type.Array(EmbedIn, { maxItems: 10 });

export const MessageCreate = Type.Object(
  {
    content: Maybe(Content),
    attachments: Type.Optional(Attachments),
    embeds: Type.Optional(Embeds),
    ...sealingParts,
    mentions: Type.Optional(ClearMentions),
    reference: Maybe(IdSchema),
    nonce: Maybe(Nonce),
    components: Maybe(Components),
    _disguise: Maybe(
      Type.Object({
        name: Maybe(ShownName({ reportAs: 'disguise.name' })),
        avatar: Maybe(Type.String({ maxLength: 1024, reportAs: 'disguise.avatar' })),
      }),
    ),
  },
  { title: 'MessageCreate' },
);
export type MessageCreate = Static<typeof MessageCreate>;

export const MessageEdit = Type.Object(
  {
    content: Maybe(Content),
    attachments: Maybe(Attachments),
    embeds: Maybe(Embeds),
    ...sealingParts,
    components: Maybe(Components),
  },
  { title: 'MessageEdit' },
);
export type MessageEdit = Static<typeof MessageEdit>;
