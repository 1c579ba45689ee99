import { lengthOf, truncate, type Embed } from '@eludris/todel';
import { Parser } from 'htmlparser2';

const MAX_DESCRIPTION = 4096;
const MAX_ELEMENTS = 1000;

function decodeHtml(bytes: Buffer, declared: string | undefined): string {
  const start = bytes.toString('latin1', 0, 2048);
  const marked = { '\xff\xfe': 'utf-16le', '\xfe\xff': 'utf-16be', '\xef\xbb': 'utf-8' }[
    start.slice(0, 2)
  ];
  const charset = marked ?? declared ?? /<meta[^>]+charset=["']?([\w-]+)/i.exec(start)?.[1];
  try {
    return new TextDecoder(charset).decode(bytes);
  } catch {
    return bytes.toString();
  }
}

/** The first value of each meta tag, by name, and the title element's text under `<title>`. */
function readTags(html: string): Map<string, string> {
  const tags = new Map<string, string>();
  let elements = 0;
  let title: string | undefined;
  const parser = new Parser({
    onopentag(name, { property, name: metaName, content }) {
      // The parser slows down with each unclosed element, and what we want is near the top.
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
