import Type, { type Static } from 'typebox';
import { sealedParts, sealingParts } from './encryption';
import { MessageCreate, QuotedMessage } from './messages';
import { MAX_COMMENT_DEPTH, MAX_POLL_OPTIONS, MAX_POST_TAGS } from './post-rules';
import { IdSchema, Maybe, Nullable, Text, Timestamp } from './schema';

export const PostType = Type.Enum(['TEXT', 'LINK', 'MEDIA', 'POLL']);
export type PostType = Static<typeof PostType>;

export const PostTag = Type.Object({ id: IdSchema, name: Type.String() }, { title: 'PostTag' });
export type PostTag = Static<typeof PostTag>;

const VoteValue = Type.Integer({ minimum: -1, maximum: 1, examples: [1] });

export const VoteCast = Type.Object({ value: VoteValue }, { title: 'VoteCast' });

export const Vote = Type.Object({ value: VoteValue, score: Type.Integer() }, { title: 'Vote' });
export type Vote = Static<typeof Vote>;

export const Poll = Type.Object(
  {
    options: Type.Array(Type.Object({ text: Type.String(), votes: Type.Integer() })),
    closes_at: Nullable(Timestamp),
    my_choice: Type.Optional(Type.Integer({ description: 'As `my_vote`, it is in no event.' })),
  },
  { title: 'Poll' },
);
export type Poll = Static<typeof Poll>;

const { id, author, content, attachments, embeds, created_at, edited_at, everyone, role_mentions } =
  QuotedMessage.properties;

/** What posts and comments have in common, most of it with messages too. */
const written = {
  ...{ id, author, content, attachments, embeds, created_at, edited_at, everyone, role_mentions },
  ...sealedParts,
  encryption: QuotedMessage.properties.encryption,
  sphere_id: IdSchema,
  score: Type.Integer(),
  my_vote: Type.Optional({ ...VoteValue, description: 'In replies, and in no event.' }),
};

export const Post = Type.Object(
  {
    ...written,
    sphere_name: Type.String(),
    type: PostType,
    title: Type.String(),
    url: Type.Optional(Type.String()),
    poll: Type.Optional(Poll),
    tags: Type.Array(PostTag),
    comment_count: Type.Integer(),
    pinned: Type.Boolean(),
    locked: Type.Boolean({ description: 'Only those with ManageMessages can then comment.' }),
  },
  { title: 'Post' },
);
export type Post = Static<typeof Post>;

export const Comment = Type.Object(
  {
    ...written,
    post_id: IdSchema,
    parent_id: Nullable(IdSchema),
    depth: Type.Integer({ description: `From 1 to ${MAX_COMMENT_DEPTH}.` }),
    reply_count: Type.Integer({ description: 'Direct replies, gaps among them.' }),
    deleted: Type.Optional(
      Type.Literal(true, { description: 'A gap, which stays for as long as it has replies.' }),
    ),
    replies_to: Type.Optional({ ...IdSchema, description: 'When it is new: whom it answers.' }),
    post_comment_count: Type.Optional(
      Type.Integer({ description: "When it is new: its post's `comment_count`." }),
    ),
  },
  { title: 'Comment' },
);
export type Comment = Static<typeof Comment>;

const Next = Nullable(Type.String({ description: 'Pass it as `cursor` for the next page.' }));

export const PostPage = Type.Object({ posts: Type.Array(Post), next: Next }, { title: 'PostPage' });
export type PostPage = Static<typeof PostPage>;

export const CommentPage = Type.Object(
  {
    comments: Type.Array(Comment, { description: 'Each comes after its parent.' }),
    next: Next,
  },
  { title: 'CommentPage' },
);
export type CommentPage = Static<typeof CommentPage>;

export const PostHit = Type.Object(
  {
    id: IdSchema,
    post_id: IdSchema,
    title: Type.String({ description: "The post's." }),
    author,
    excerpt: Type.String({ description: 'The start of its text, with no markup.' }),
    created_at,
  },
  { title: 'PostHit', description: 'A post, or a comment if the two IDs differ.' },
);
export type PostHit = Static<typeof PostHit>;

const parts = {
  content: MessageCreate.properties.content,
  attachments: MessageCreate.properties.attachments,
  ...sealingParts,
};
const { mentions } = MessageCreate.properties;
const Title = Text(1, 300, { examples: ['What grows in the shade?'] });
const TagIds = Type.Array(IdSchema, { maxItems: MAX_POST_TAGS, examples: [[]] });

export const PostCreate = Type.Object(
  {
    type: PostType,
    title: Type.Optional({ ...Title, description: 'Required, unless there is `ciphertext`.' }),
    ...parts,
    mentions,
    url: Maybe(Type.String({ maxLength: 2048, description: 'For a LINK.' })),
    options: Maybe(
      Type.Array(Text(1, 100), {
        minItems: 2,
        maxItems: MAX_POLL_OPTIONS,
        description: 'For a POLL.',
      }),
    ),
    option_count: Type.Optional(
      Type.Integer({
        minimum: 2,
        maximum: MAX_POLL_OPTIONS,
        description: 'For a POLL with `ciphertext`.',
      }),
    ),
    closes_in: Maybe(
      Type.Integer({
        minimum: 1,
        maximum: 31_536_000,
        description: 'Seconds until a POLL closes.',
      }),
    ),
    tag_ids: Maybe(TagIds),
  },
  { title: 'PostCreate' },
);
export type PostCreate = Static<typeof PostCreate>;

export const CommentEdit = Type.Object(parts, { title: 'CommentEdit' });
export type CommentEdit = Static<typeof CommentEdit>;

export const PostEdit = Type.Object(
  {
    title: Maybe(Title),
    ...parts,
    tag_ids: Maybe(TagIds),
    pinned: Maybe(Type.Boolean()),
    locked: Maybe(Type.Boolean()),
  },
  { title: 'PostEdit' },
);
export type PostEdit = Static<typeof PostEdit>;

export const CommentCreate = Type.Object(
  { ...parts, mentions, parent_id: Maybe(IdSchema) },
  { title: 'CommentCreate' },
);
export type CommentCreate = Static<typeof CommentCreate>;

export const Scores = Type.Object({
  sphere_id: IdSchema,
  scores: Type.Array(
    Type.Object({
      id: { ...IdSchema, description: "A post's or a comment's." },
      score: Type.Integer(),
      poll_votes: Type.Optional(Type.Array(Type.Integer())),
    }),
  ),
});
export type Scores = Static<typeof Scores>;
