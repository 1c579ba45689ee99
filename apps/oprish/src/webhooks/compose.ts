/** What the formats of other tools have in common on their way to a message. */
import {
  escapeMarkdown,
  lengthOf,
  Maybe,
  truncate,
  type EmbedIn,
  type MessageCreate,
} from '@eludris/todel';
import Type, {
  type TObject,
  type TOptional,
  type TProperties,
  type TUnsafe,
  type Static,
} from 'typebox';

export const MAX_EMBEDS = 10;
const MAX_EMBED_LENGTH = 8192;
const MAX_URL_LENGTH = 1024;

export type MaybeText = string | null | undefined;

export const text = Maybe(Type.String());
export const part = <Properties extends TProperties>(
  properties: Properties,
): TOptional<TUnsafe<Static<TObject<Properties>> | null>> => Maybe(Type.Object(properties));

/** For a detail whose odd value is better passed over than the message refused. */
export const anything = (description: string): TOptional<Type.TUnknown> =>
  Type.Optional(Type.Unknown({ description }));

export const shortened = (whole: string, length: number): string =>
  whole.length > length && lengthOf(whole) > length ? `${truncate(whole, length - 1)}…` : whole;

export const plain = (words: MaybeText): string => escapeMarkdown(words ?? '');

export const bold = (markdown: MaybeText): string =>
  markdown?.trim() ? `**${markdown.trim()}**` : '';

const isWeb = (url: unknown): url is string => typeof url === 'string' && /^https?:\/\//i.test(url);

/** `label` is Markdown already. */
export function link(label: MaybeText, url: unknown): string {
  if (!isWeb(url) && !(typeof url === 'string' && url.startsWith('mailto:'))) return label ?? '';
  const safe = url
    .toWellFormed()
    .replace(/[\s<>()]/g, (found) =>
      '()'.includes(found) ? `%${found.charCodeAt(0).toString(16)}` : encodeURIComponent(found),
    );
  return label?.trim() ? `[${label}](${safe})` : safe;
}

export const timeAt = (unixMs: number): string =>
  Number.isFinite(unixMs) ? `<t:${Math.floor(unixMs / 1000)}>` : '';

export const joined = (parts: MaybeText[], separator = '\n'): string =>
  parts.filter((each) => each?.trim()).join(separator);

const pictureUrl = (url: MaybeText): string | undefined =>
  isWeb(url) && url.length <= MAX_URL_LENGTH ? url : undefined;

/** Our embeds have one text, so the parts become Markdown. One with nothing to show is left out. */
export function embedOf(
  lines: MaybeText[],
  { picture, colour }: { picture?: MaybeText; colour?: string } = {},
): EmbedIn[] {
  const [content, thumbnail] = [shortened(joined(lines), MAX_EMBED_LENGTH), pictureUrl(picture)];
  return content || thumbnail ? [{ content, thumbnail, accent_colour: colour }] : [];
}

export interface Post extends Pick<MessageCreate, 'content' | 'embeds'> {
  /** By default the webhook's own. */
  name?: MaybeText;
  avatar?: MaybeText;
}

export const messageOf = (
  { name, avatar, ...parts }: Post,
  defaultName: string,
): MessageCreate => ({
  ...parts,
  _disguise: {
    name: truncate(name?.trim() || defaultName, 32),
    avatar: avatar && avatar.length <= MAX_URL_LENGTH ? avatar : null,
  },
});
