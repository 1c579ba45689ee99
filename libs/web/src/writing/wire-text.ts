/** People write `@ada` and `#games`, and the protocol wants `<@id>` and `<#id>`. */
import { channelsOf, mentionsIn } from '@eludris/client';
import { may, peopleAt, userAt, type Place } from '../store/lookup';

interface Span {
  at: number;
  typed: string;
  replacement: string;
}

/** Makes the replacements, but for those in code, where a mention is none. */
function replacingOutsideCode(text: string, spans: Span[]): string {
  const spliced = (source: string, by: (span: Span) => string) =>
    spans.reduceRight(
      (done, span) => done.slice(0, span.at) + by(span) + done.slice(span.at + span.typed.length),
      source,
    );
  // Each stands in as a mention of its own position.
  const counting = new Set(
    mentionsIn(spliced(text.replaceAll('<@', '<\0'), ({ at }) => `<@${at}>`)),
  );
  return spliced(text, ({ at, typed, replacement }) => (counting.has(at) ? replacement : typed));
}

/** The longest name that a text starts with, sign and all. */
function nameAtStart(text: string, place: Place): Omit<Span, 'at'> | undefined {
  const { sphere } = place;
  const named: [string, string][] = [];
  if (text.startsWith('#')) {
    for (const { name, id } of sphere ? channelsOf(sphere) : [])
      named.push([`#${name}`, `<#${id}>`]);
  } else {
    const word = /^@([\w-]+)/.exec(text)?.[1]?.toLowerCase();
    if (word === 'everyone') return undefined;
    // A visitor's username goes on after an `@`.
    for (const { username, id } of word ? peopleAt(place) : [])
      if (username === word || username.startsWith(`${word}@`))
        named.push([`@${username}`, `<@${id}>`]);
    for (const { name, id } of sphere && may(place, 'MentionRoles') ? sphere.roles : [])
      named.push([`@${name}`, `<@&${id}>`]);
  }
  return named
    .map(([name, replacement]) => ({ name, typed: text.slice(0, name.length), replacement }))
    .filter(({ name, typed }) => typed.toLowerCase() === name.toLowerCase())
    .filter(({ typed }) => !/^([\w-]|@\w)/.test(text.slice(typed.length)))
    .sort((a, b) => b.typed.length - a.typed.length)[0];
}

/** No name is longer, even in letters that take two code units. */
const LOOK_AHEAD = 70;

export function toWire(text: string, place: Place): string {
  const spans: Span[] = [];
  let end = 0;
  for (const { 0: found, index: at } of text.matchAll(/https?:\/\/\S+|(?<![\w/\\<])[@#]/g)) {
    const name =
      found.length === 1 && at >= end && nameAtStart(text.slice(at, at + LOOK_AHEAD), place);
    if (!name) continue;
    spans.push({ at, ...name });
    end = at + name.typed.length;
  }
  return spans.length === 0 ? text : replacingOutsideCode(text, spans);
}

/** The name, if that leads back to the same mention. Two channels can have one name, say. */
export const typedForm = (name: string, wire: string, place: Place): string =>
  toWire(name, place) === wire ? name : wire;

export function fromWire(content: string, place: Place): string {
  const { sphere } = place;
  const spans = [...content.matchAll(/(?<![\w/\\<])<(@&|[@#])(\d+)>(?![\w-])/g)].map(
    ({ 0: typed, 1: sign = '', 2: digits, index: at }) => {
      const others = sign === '#' ? sphere && channelsOf(sphere) : sphere?.roles;
      const name =
        sign === '@'
          ? userAt(place, Number(digits))?.username
          : others?.find(({ id }) => id === Number(digits))?.name;
      return { at, typed, replacement: typedForm(sign.charAt(0) + (name ?? ''), typed, place) };
    },
  );
  return replacingOutsideCode(content, spans);
}
