import { lengthOf, truncate, type Embed } from '@eludris/todel';
import { Parser } from 'htmlparser2';
import { decodeHtml, MAX_ELEMENTS } from './html-encoding';

const MAX_DESCRIPTION = 4096;

/** The first value of each meta tag, by name, and the title element's text under `<title>`. */
function readTags(html: string): Map<string, string> {
  const tags = new Map<string, string>();
  let elements = 0;
  let title: string | undefined;
  const parser = new Parser({
    onopentag(name, { property, name: metaName, content }) {
      if (++elements > MAX_ELEMENTS) parser.pause();
      const key = (property ?? metaName)?.toLowerCase();
      if (name === 'meta' && key && content?.trim() && !tags.has(key))
        tags.set(key, content.trim());
      if (name === 'title' && !tags.has('<title>')) title = '';
    },
    ontext(text) {
      if (title !== undefined) title += text;
    },
    onclosetag() {
      if (title !== undefined) tags.set('<title>', title.replace(/\s+/g, ' ').trim());
      title = undefined;
    },
  });
  parser.end(html);
  return tags;
}

export function websiteEmbed(
  url: string,
  finalUrl: URL,
  bytes: Buffer,
  charset: string | undefined,
): Embed | undefined {
  const tags = readTags(decodeHtml(bytes, charset));
  if (!tags.has('<title>')) return undefined;
  const first = (...keys: string[]): string | null =>
    keys.map((key) => tags.get(key)).find(Boolean) ?? null;
  const short = (text: string | null, length: number) => text && truncate(text, length);
  const pixels = (key: string) =>
    /^\d{1,5}$/.test(tags.get(key) ?? '') ? Number(tags.get(key)) : null;

  const description = first('og:description', 'twitter:description', 'description');
  const imageText = first('og:image', 'twitter:image');
  const image = imageText === null ? null : URL.parse(imageText, finalUrl.href);
  return {
    type: 'WEBSITE',
    url,
    name: short(first('og:site_name'), 256),
    title: short(first('og:title', 'twitter:title', '<title>'), 256),
    description:
      description && lengthOf(description) > MAX_DESCRIPTION
        ? `${truncate(description, MAX_DESCRIPTION - 3)}...`
        : description,
    // Clients put these two in a style and an `src`, so nothing else may pass for one.
    colour: /^[#\w(),.% ]{1,32}$/.exec(first('theme-color') ?? '')?.[0] ?? null,
    image:
      image && /^https?:$/.test(image.protocol) && image.href.length <= 2048 ? image.href : null,
    image_width: pixels('og:image:width'),
    image_height: pixels('og:image:height'),
  };
}
