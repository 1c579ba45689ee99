import type { Queries } from '@eludris/db';
import {
  EmojiRef,
  IdSchema,
  invalid,
  Message,
  normaliseEmoji,
  type Id,
  type ReactionEmoji,
} from '@eludris/todel';
import Type from 'typebox';
import {
  audienceIn,
  onEmoji,
  onMessage,
  requireMayClearReactions,
  requireMayRemoveReaction,
  write,
} from '../access';
import { requireRoom } from '../limits';
import { presentMessage } from './present';
import { dropReactions } from './reaction-removal';
import { countEmojisOn, hasReaction, IS_STANDING } from './reactions';

const PATH = '/channels/:channelId/messages/:messageId/reactions';

/** What the table knows an emoji by. */
const nameOf = ({ type, emoji }: ReactionEmoji): string =>
  type === 'UNICODE' ? emoji : `${emoji.id}`;

async function resolveEmoji(
  db: Queries,
  userId: Id,
  { type, emoji }: EmojiRef,
): Promise<ReactionEmoji> {
  if (type === 'UNICODE') {
    const normal = typeof emoji === 'string' ? normaliseEmoji(emoji) : undefined;
    if (!normal) throw invalid('emoji', 'emoji must be one emoji');
    return { type, emoji: normal };
  }
  if (typeof emoji !== 'number' || !Number.isSafeInteger(emoji))
    throw invalid('emoji', "emoji must be an emoji's ID");
  // From any sphere that the user can see.
  return { type, emoji: (await onEmoji().check(db, userId, { emojiId: emoji })).emoji };
}

export const addReaction = write({
  method: 'POST',
  path: PATH,
  summary: 'React to a message.',
  bucket: 'add_reaction',
  per: 'channel',
  guard: onMessage('React'),
  body: EmojiRef,
  response: { status: 200, schema: Message },
  async handler({ db, newId, emit }, { userId: user_id, access, body }) {
    const { id: message_id, channel_id } = access.message;
    const emoji = await resolveEmoji(db, user_id, body);
    const key = { user_id, emoji: nameOf(emoji) };
    if (await hasReaction(db, message_id, key))
      throw invalid('user', 'You have reacted with this already');
    if (!(await hasReaction(db, message_id, { emoji: key.emoji })))
      requireRoom('reactions', await countEmojisOn(db, message_id));

    const emoji_id = emoji.type === 'CUSTOM' ? emoji.emoji.id : null;
    await db
      .replaceInto('reactions')
      .values({ ...key, message_id, emoji_id, reaction_id: newId() })
      .execute();
    emit(audienceIn(access), {
      op: 'MESSAGE_REACT',
      d: { channel_id, message_id, user_id, emoji },
    });
    return (queries) => presentMessage(queries, access);
  },
});

export const removeReaction = write({
  method: 'DELETE',
  path: PATH,
  summary: "Take back a reaction, or with ManageMessages remove someone else's.",
  query: Type.Object({ user_id: Type.Optional(IdSchema) }),
  bucket: 'remove_reaction',
  per: 'channel',
  guard: onMessage('ViewChannel'),
  body: EmojiRef,
  response: { status: 200, schema: Message },
  async handler({ db, emit }, { userId, access, query: { user_id = userId }, body }) {
    const { id: message_id, channel_id } = access.message;
    requireMayRemoveReaction(access, userId, user_id);
    const emoji = await resolveEmoji(db, userId, body);
    const { numDeletedRows } = await db
      .deleteFrom('reactions')
      .where((eb) => eb.and({ message_id, user_id, emoji: nameOf(emoji) }))
      .where(IS_STANDING)
      .executeTakeFirstOrThrow();
    if (numDeletedRows === 0n) throw invalid('user', 'You have not reacted with this');
    emit(audienceIn(access), {
      op: 'MESSAGE_REACTION_DELETE',
      d: { channel_id, message_id, user_id, emoji },
    });
    return (queries) => presentMessage(queries, access);
  },
});

export const clearReactions = write({
  method: 'DELETE',
  path: `${PATH}/clear`,
  summary: "Remove all of a message's reactions, or all with one emoji.",
  query: Type.Object({
    emoji: Type.Optional(Type.String({ description: "A Unicode emoji, or a custom one's ID." })),
  }),
  bucket: 'clear_reactions',
  per: 'channel',
  guard: onMessage('ViewChannel', 'ManageMessages'),
  response: { status: 200, schema: Message },
  async handler(work, { access, query }) {
    requireMayClearReactions(access);
    const emoji = query.emoji && (normaliseEmoji(query.emoji) ?? query.emoji);
    const { id: message_id, channel_id } = access.message;
    if (!(await hasReaction(work.db, message_id, { emoji })))
      throw invalid('reactions', 'There are no reactions to clear');
    await dropReactions(work, [message_id], emoji);
    const place = { channel_id, message_id };
    work.emit(
      audienceIn(access),
      emoji === undefined
        ? { op: 'MESSAGE_REACTION_CLEAR', d: place }
        : { op: 'MESSAGE_EMOJI_CLEAR', d: { ...place, emoji } },
    );
    return (queries) => presentMessage(queries, access);
  },
});
