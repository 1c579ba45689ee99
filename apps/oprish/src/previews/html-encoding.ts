// Node's own decoder lacks some encodings, and in Node 20 takes windows-1252 for Latin-1.
import { legacyHookDecode, normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js';
import { Parser } from 'htmlparser2';

/** The parser slows down with each unclosed element, and what we want is near the top. */
export const MAX_ELEMENTS = 1000;

const FALLBACK = 'windows-1252';

/** A page that could be read as ASCII to find its label is in none of these. */
const INSTEAD_OF: Record<string, string> = {
  'utf-16le': 'utf-8',
  'utf-16be': 'utf-8',
  'x-user-defined': FALLBACK,
};

/** The first usable label in a meta element. One in a script or a comment does not count. */
function encodingInPage(bytes: Buffer): string | undefined {
  const source = bytes.toString('latin1');
  let found: string | null = null;
  let elements = 0;
  const parser = new Parser({
    onopentag(name, { charset, content = '', 'http-equiv': header = '' }) {
      const inContent =
        /^content-type$/i.test(header) && /charset\s*=\s*["']?([^\s"';]+)/i.exec(content);
      if (name === 'meta')
        found ??= normalizeEncoding(charset ?? (inContent ? inContent[1] : '') ?? '');
      if (found !== null || ++elements > MAX_ELEMENTS) parser.pause();
    },
  });
  parser.end(source);
  found ??= normalizeEncoding(/^<\?xml[^>]*encoding=["']([^"'>]+)/.exec(source)?.[1] ?? '');
  return found === null ? undefined : (INSTEAD_OF[found] ?? found);
}

function isUtf8(bytes: Buffer): boolean {
  try {
    // A page that we have cut short may end in the middle of a character.
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: true });
    return true;
  } catch {
    return false;
  }
}

/** In a browser's order: a byte-order mark, the header, the page's own word, and then its bytes. */
export const decodeHtml = (bytes: Buffer, declared = ''): string =>
  legacyHookDecode(
    bytes,
    normalizeEncoding(declared) ?? encodingInPage(bytes) ?? (isUtf8(bytes) ? 'utf-8' : FALLBACK),
  );
