/** What the word before the caret could become. */
import { channelsOf } from '@eludris/client';
import type { ComponentChildren } from 'preact';
import type * as Catalogue from '../emoji/catalogue';
import { asText, EmojiView } from '../emoji/emoji-view';
import { changed } from '../store/changes';
import { emojisAt, may, memberOf, nameOf, peopleAt, type Place } from '../store/lookup';
import { bestMatches } from '../ui/matching';
import { Avatar } from '../ui/pieces';
import { typedForm } from './wire-text';

const MAX_SHOWN = 8;

/** A name may have one space. An emoji takes two letters, so that `:)` and `:D` are left alone. */
const BEGUN = /(?<![\w/\\<:])(?:[@#](?:[^\s@#]{1,32}(?: [^\s@#]{1,32})?)?|:[\w+-]{2,32})$/;

export interface Suggestion {
  text: string;
  view: ComponentChildren;
}

let catalogue: typeof Catalogue | undefined;
let loading: Promise<unknown> | undefined;

function loadCatalogue(): void {
  loading ??= import('../emoji/catalogue').then(
    (loaded) => {
      catalogue = loaded;
      changed();
    },
    () => (loading = undefined),
  );
}

const labelled = (start: ComponentChildren, name: string, note: string): ComponentChildren => (
  <>
    {start}
    <bdi>{name}</bdi>
    <span class="grow muted">{note}</span>
  </>
);

function people(query: string, place: Place): Suggestion[] {
  const { sphere } = place;
  const users = bestMatches(
    peopleAt(place),
    ({ id, username, display_name }) => [username, display_name, memberOf(sphere, id)?.nickname],
    query,
    MAX_SHOWN,
  ).map((user) => ({
    text: typedForm(`@${user.username}`, `<@${user.id}>`, place),
    view: labelled(<Avatar user={user} />, nameOf(user, sphere), `@${user.username}`),
  }));
  const groups = [
    ...(sphere && may(place, 'MentionRoles') ? sphere.roles : []).map(({ id, name }) => ({
      name,
      text: typedForm(`@${name}`, `<@&${id}>`, place),
      note: 'All who have this role',
    })),
    ...(may(place, 'MentionEveryone')
      ? [{ name: 'everyone', text: '@everyone', note: 'All who see this channel' }]
      : []),
  ];
  const found = bestMatches(groups, ({ name }) => [name], query, 3).map(({ name, text, note }) => ({
    text,
    view: labelled(undefined, `@${name}`, note),
  }));
  // A whole name must not give way to one that only holds it.
  const isWhole = found[0]?.text.toLowerCase() === `@${query.toLowerCase()}`;
  const some = users.slice(0, MAX_SHOWN - found.length);
  return isWhole ? [...found, ...some] : [...some, ...found];
}

const channels = (query: string, place: Place): Suggestion[] =>
  bestMatches(
    place.sphere ? channelsOf(place.sphere) : [],
    ({ name }) => [name],
    query,
    MAX_SHOWN,
  ).map(({ id, name, topic }) => ({
    text: typedForm(`#${name}`, `<#${id}>`, place),
    view: labelled(undefined, `#${name}`, topic ?? ''),
  }));

function emojis(query: string, place: Place): Suggestion[] {
  loadCatalogue();
  const custom = bestMatches(emojisAt(place), ({ name }) => [name], query, MAX_SHOWN).map(
    (found) => {
      const emoji = { type: 'CUSTOM', emoji: found } as const;
      return {
        text: asText(emoji),
        view: labelled(<EmojiView emoji={emoji} />, asText(emoji), ''),
      };
    },
  );
  const standard = (catalogue?.findEmojis(query, MAX_SHOWN) ?? []).map((entry) => {
    const text = catalogue?.inTone(entry) ?? '';
    const code = entry.codes.find((each) => each.includes(query)) ?? entry.codes[0] ?? entry.label;
    return { text, view: labelled(<span>{text}</span>, `:${code}:`, '') };
  });
  return [...custom, ...standard].slice(0, MAX_SHOWN);
}

const isInCode = (before: string): boolean => (before.match(/`+/g)?.length ?? 0) % 2 === 1;

/** `before` is the text up to the caret. */
export function completionsFor(
  before: string,
  place: Place,
): { word: string; suggestions: Suggestion[] } {
  const word = (!isInCode(before) && BEGUN.exec(before.slice(-100))?.[0]) || '';
  const suggest = { '@': people, '#': channels, ':': emojis }[word.charAt(0)];
  return { word, suggestions: suggest?.(word.slice(1), place) ?? [] };
}

/** The emoji whose `:code:` has just been typed out in full, unless a custom one has that name. */
export function typedOutEmoji(before: string, place: Place): [string, string] | undefined {
  const [word, code = ''] = /(?<![\w/\\:]):([\w+-]{1,32}):$/.exec(before.slice(-100)) ?? [];
  if (!word || isInCode(before) || emojisAt(place).some(({ name }) => name === code)) return;
  const entry = catalogue?.ENTRIES.find(({ codes }) => codes.includes(code));
  return entry && catalogue && [word, catalogue.inTone(entry)];
}
