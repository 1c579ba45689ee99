import type { Message, Reaction, ReactionEmoji } from '@eludris/client';
import type { JSX } from 'preact';
import { asText, EmojiView } from '../emoji/emoji-view';
import { nameOf, userAt, type Place } from '../store/lookup';
import { referenceTo } from '../store/message-changes';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';

const MAX_NAMES = { tooltip: 10, list: 200 };

export interface OnMessage {
  message: Message;
  place: Place;
}

export function toggleReaction(
  { id, channel, reactions }: Message,
  chosen: ReactionEmoji,
): Promise<unknown> {
  const body = referenceTo(chosen);
  const isMine = reactions.some(
    ({ emoji, user_ids }) =>
      referenceTo(emoji).emoji === body.emoji && user_ids.includes(state().user.id),
  );
  return client.api[isMine ? 'removeReaction' : 'addReaction']({
    channelId: channel.id,
    messageId: id,
    body,
  });
}

function namesOf({ user_ids }: Reaction, place: Place, max: number): string {
  const names = user_ids.slice(0, max).map((id) => {
    const user = userAt(place, id);
    return user ? nameOf(user, place.sphere) : 'someone who has left';
  });
  return names.join(', ') + (user_ids.length > max ? ` and ${user_ids.length - max} more` : '');
}

export const Reactions = ({ message, place }: OnMessage): JSX.Element => (
  <div class="row reactions">
    {message.reactions.map((reaction) => {
      const { emoji, user_ids } = reaction;
      return (
        <Action
          key={referenceTo(emoji).emoji}
          label={`${asText(emoji)} ${user_ids.length}: ${namesOf(reaction, place, MAX_NAMES.tooltip)}`}
          pressed={user_ids.includes(state().user.id)}
          onClick={() => toggleReaction(message, emoji)}
        >
          <EmojiView emoji={emoji} /> {user_ids.length}
        </Action>
      );
    })}
  </div>
);

export const WhoReacted = ({ message, place }: OnMessage): JSX.Element => (
  <ul class="reacted">
    {message.reactions.map((reaction) => (
      <li key={referenceTo(reaction.emoji).emoji}>
        <span>
          <EmojiView emoji={reaction.emoji} />
        </span>
        <bdi>{namesOf(reaction, place, MAX_NAMES.list)}</bdi>
      </li>
    ))}
  </ul>
);
