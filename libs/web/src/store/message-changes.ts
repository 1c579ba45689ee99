/** What an event does to a message that is held. Applying one twice is the same as applying it once. */
import type { EmojiRef, Id, Message, ReactionEmoji, ServerPayload } from '@eludris/client';

export const referenceTo = (emoji: ReactionEmoji): EmojiRef =>
  emoji.type === 'UNICODE' ? emoji : { type: 'CUSTOM', emoji: emoji.emoji.id };

function withReaction(
  { reactions }: Message,
  emoji: ReactionEmoji,
  userId: Id,
  isOn: boolean,
): Message['reactions'] {
  const isIt = (each: { emoji: ReactionEmoji }) =>
    referenceTo(each.emoji).emoji === referenceTo(emoji).emoji;
  return (reactions.some(isIt) ? reactions : [...reactions, { emoji, user_ids: [] }])
    .map((each) =>
      isIt(each)
        ? {
            emoji,
            user_ids: [...each.user_ids.filter((id) => id !== userId), ...(isOn ? [userId] : [])],
          }
        : each,
    )
    .filter(({ user_ids }) => user_ids.length > 0);
}

const ownEmbeds = ({ embeds }: Message) => embeds.filter(({ type }) => type === 'CUSTOM');

export function changesTo(message: Message, payload: ServerPayload): Partial<Message> {
  if (!('d' in payload)) return {};
  const { op, d } = payload;
  switch (op) {
    case 'MESSAGE_UPDATE': {
      const { status, sender_id = message.author.id } = d.encryption ?? {};
      // A false edit leaves the text that was verified.
      if (status === 'rejected' || sender_id !== message.author.id) return {};
      return {
        ...(d.encryption && { encryption: d.encryption, content: null }),
        ...(d.data.components !== undefined && { components: d.data.components ?? undefined }),
        ...(d.data.content !== undefined && {
          content: d.data.content,
          edited_at: d.edited_at,
          embeds: ownEmbeds(message),
        }),
      };
    }
    case 'MESSAGE_EMBED_POPULATE':
      return { embeds: [...ownEmbeds(message), ...d.embeds] };
    case 'MESSAGE_PIN':
    case 'MESSAGE_UNPIN':
      return { pinned: op === 'MESSAGE_PIN' || undefined };
    case 'MESSAGE_REACT':
    case 'MESSAGE_REACTION_DELETE':
      return { reactions: withReaction(message, d.emoji, d.user_id, op === 'MESSAGE_REACT') };
    case 'MESSAGE_REACTION_CLEAR':
      return { reactions: [] };
    case 'MESSAGE_EMOJI_CLEAR':
      return {
        reactions: message.reactions.filter(
          ({ emoji }) => `${referenceTo(emoji).emoji}` !== d.emoji,
        ),
      };
    default:
      return {};
  }
}
