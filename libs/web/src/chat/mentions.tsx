import type { Id } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { EmojiView } from '../emoji/emoji-view';
import { ProfileButton } from '../people/profile-button';
import { emojisAt, namerAt, userAt, type Place } from '../store/lookup';
import { route } from '../store/routes';

export function Mention({
  type,
  id,
  place,
}: {
  type: 'user' | 'channel' | 'role';
  id: Id;
  place?: Place;
}): JSX.Element {
  const name = place && namerAt(place)(type, id);
  const text = `${type === 'channel' ? '#' : '@'}${name ?? `unknown ${type}`}`;
  const user = type === 'user' && place && userAt(place, id);
  if (user)
    return (
      <ProfileButton class="mention" user={user} place={place}>
        {text}
      </ProfileButton>
    );
  return type === 'channel' && name ? (
    <a class="mention" href={route('c', id)}>
      {text}
    </a>
  ) : (
    <span class="mention">{text}</span>
  );
}

/** `:name:` is the emoji of that name, or ID. Any other client shows the name, which reads well enough. */
export function withCustomEmojis(text: string, place: Place): ComponentChildren {
  const parts: ComponentChildren[] = [];
  let from = 0;
  // Looking ahead, as the colon that ends what is no emoji may begin one.
  for (const { 1: name = '', index } of text.matchAll(/:(?=([^:\n]{1,64}):)/g)) {
    const emoji =
      index >= from && emojisAt(place).find((each) => each.name === name || `${each.id}` === name);
    if (!emoji) continue;
    parts.push(text.slice(from, index), <EmojiView emoji={{ type: 'CUSTOM', emoji }} />);
    from = index + name.length + 2;
  }
  return from === 0 ? text : [...parts, text.slice(from)];
}
