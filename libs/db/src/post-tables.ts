import type { Application, CreditKind, Id, Interaction, PostType } from '@eludris/todel';
import type { Generated } from 'kysely';

type Flag = 0 | 1;

interface Votable {
  /** Its text, author and files are the message with this ID, in the channel with its sphere's ID. */
  id: Id;
  ups: Generated<number>;
  downs: Generated<number>;
  /** It is gone from then on, and stays until nothing hangs on it. */
  deleted_at: number | null;
}

export interface PostTables {
  /** A deleted one has 0 for its sphere and its author, and so is in no list. */
  posts: Votable & {
    sphere_id: Id;
    author_id: Id;
    type: PostType;
    url: string | null;
    poll: string | null;
    score: Generated<number>;
    hot: number;
    comment_count: Generated<number>;
    pinned: Generated<Flag>;
    locked: Generated<Flag>;
  };
  post_tags: { id: Id; sphere_id: Id; name: string };
  /** With copies of the post's ranks, so that a tag's list has indexes of its own. */
  tagged_posts: { id: Id; tag_id: Id; score: number; hot: number };
  /** The parent of one at the top is its post, and that of a deleted one 0. The best has the least doubt. */
  comments: Votable & {
    post_id: Id;
    parent_id: Id;
    depth: number;
    doubt: number;
    reply_count: Generated<number>;
    is_gap: Generated<Flag>;
  };
  votes: { id: Id; user_id: Id; value: number };
  poll_votes: { id: Id; user_id: Id; choice: number };
  /** Posts and comments whose score no event has told yet, and without a sphere users whose credit. */
  unannounced: { id: Id; sphere_id: Id | null };
}

export interface StandingTables {
  credit_entries: {
    user_id: Id;
    kind: CreditKind;
    subject_id: Id;
    id: Id;
    amount: number;
    note: string | null;
  };
  /** For a sphere's members, or without one for everyone. */
  unpaid_awards: { id: Id; amount: number; note: string; sphere_id: Id | null; after_user_id: Id };
  follows: { user_id: Id; followed_id: Id };
  applications: { id: Id } & Omit<Application, 'name' | 'created_at'>;
}

export interface CommandTables {
  bot_commands: { user_id: Id; commands: string };
  interactions: {
    id: Id;
    type: Interaction['type'];
    name: string;
    bot_id: Id;
    user_id: Id;
    session_id: Id;
    channel_id: Id;
    message_id: Id | null;
    source_id: Id | null;
    /** When it fails, until it has its first answer. */
    due_at: number | null;
    /** -1 once it has failed. */
    answers: number;
    /** What its private answers have offered, which no message holds. */
    components: string | null;
    form: string | null;
  };
}
