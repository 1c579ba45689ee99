/** Who vouches for each field of a message, a post or a comment in an encrypted place. Any other field is dropped. */
import type { Comment, Message, Poll, Post, Verdict } from '@eludris/todel';
import type { Item } from './loaded';
import type { ItemKind } from './treatments';

/** `reader.ts` replaces a `signed` field by what the sender signed, or blanks it. */
type Source = 'signed' | 'instance';

const WRITTEN = {
  id: 'instance',
  // The signature covers the ID. The name and the picture are the instance's word.
  author: 'instance',
  content: 'signed',
  attachments: 'signed',
  embeds: 'signed',
  encryption: 'signed',
  edited_at: 'signed',
  // It is kept near the signed time.
  created_at: 'instance',
  pubkey: 'instance',
  ciphertext: 'instance',
  everyone: 'instance',
  role_mentions: 'instance',
} as const;

const IN_FORUM = { sphere_id: 'instance', score: 'instance', my_vote: 'instance' } as const;

const FIELDS: Record<ItemKind, Record<string, Source | undefined>> = {
  message: {
    ...WRITTEN,
    reference: 'signed',
    components: 'signed',
    command: 'signed',
    _disguise: 'signed',
    channel: 'instance',
    reactions: 'instance',
    pinned: 'instance',
    nonce: 'instance',
  } satisfies Record<keyof Message, Source>,
  post: {
    ...WRITTEN,
    ...IN_FORUM,
    type: 'signed',
    title: 'signed',
    url: 'signed',
    // Its labels are. The votes are counted by the instance.
    poll: 'signed',
    sphere_name: 'instance',
    tags: 'instance',
    comment_count: 'instance',
    pinned: 'instance',
    locked: 'instance',
  } satisfies Record<keyof Post, Source>,
  comment: {
    ...WRITTEN,
    ...IN_FORUM,
    // These two are checked against the signature.
    post_id: 'instance',
    parent_id: 'instance',
    depth: 'instance',
    reply_count: 'instance',
    deleted: 'instance',
    replies_to: 'instance',
    post_comment_count: 'instance',
  } satisfies Record<keyof Comment, Source>,
};

/** The fields by which the kinds are told apart, so none may be left out. */
const MARKS = { message: { channel: {} }, post: { title: '' }, comment: { post_id: 0 } };

function keeping(kind: ItemKind, item: Item, sources: (Source | undefined)[]): Item {
  const kept = Object.entries(item).filter(([name]) => sources.includes(FIELDS[kind][name]));
  return { ...MARKS[kind], ...Object.fromEntries(kept) } as unknown as Item;
}

/** The instance's count of votes, under other labels than its own. */
export const labelled = ({ options, closes_at, my_choice }: Poll, labels: string[]): Poll => ({
  options: labels.map((text, at) => ({ text, votes: options[at]?.votes ?? 0 })),
  closes_at,
  my_choice,
});

/** It is shown as being where it is verified for, as an answer to it is sent where it says that it is. */
export function declared(kind: ItemKind, item: Item, placeId: number): Item {
  const kept = keeping(kind, item, ['signed', 'instance']);
  if (!('channel' in kept)) {
    const { poll } = kept as Post;
    const labels = poll?.options.map(({ text }) => text) ?? [];
    return { ...kept, sphere_id: placeId, ...(poll && { poll: labelled(poll, labels) }) };
  }
  const { reference } = kept as Message;
  return {
    ...kept,
    channel: { ...kept.channel, id: placeId },
    ...(reference && { reference: declared(kind, reference, placeId) }),
  };
}

export const UNREAD: Verdict = { status: 'locked', reason: 'Encryption could not be started' };

/** For when nothing can be verified. */
export const withheld = (kind: ItemKind, item: Item): Item => ({
  ...keeping(kind, item, ['instance']),
  ...(kind === 'post' && { type: 'TEXT' }),
  ...{ content: null, attachments: [], embeds: [], encryption: UNREAD },
});
