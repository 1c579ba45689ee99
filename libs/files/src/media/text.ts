import { unicodeEncodingOf, type UnicodeEncoding } from '@eludris/todel';

// Every control character but those of ordinary text: bell to carriage return, DOS's end, escape.
// eslint-disable-next-line no-control-regex
const BINARY = /[\x00-\x06\x0e-\x19\x1c-\x1f]/;

/** ISO-2022 switches alphabets like this, in bytes that would pass for UTF-8. */
const SWITCH_TO_WIDE = '\x1b$';

const HTML =
  /^\s*<(!doctype html|html|head|body|script|iframe|meta|style|title|div|h1|p|a|img)[\s>]/i;
const SVG = /^\s*(<[?!][^>]*>\s*)*<svg[\s>]/i;

function decodeStart(sample: Buffer): string {
  try {
    const charset = unicodeEncodingOf(sample);
    // A sample may end in the middle of a character.
    const text = new TextDecoder(charset, { fatal: true }).decode(sample, { stream: true });
    // Without a byte-order mark, binary data can pass for UTF-16 by chance.
    const isGuess = charset !== 'utf-8' && (sample[0] === 0 || sample[1] === 0);
    if (!isGuess || /^[\s -~]{4}/.test(text)) return text;
  } catch {
    // Not Unicode.
  }
  return sample.toString('latin1');
}

/** The media type of a file that starts with `sample`, if it is text. */
export function textTypeOf(sample: Buffer): string | undefined {
  const text = decodeStart(sample);
  if (BINARY.test(text) || text.startsWith('%PDF-')) return undefined;
  if (SVG.test(text)) return 'image/svg+xml';
  return HTML.test(text) ? 'text/html' : 'text/plain';
}

/** Nothing unless all of it is Unicode. Which legacy code page a text is in cannot be known. */
async function charsetOf(content: AsyncIterable<Buffer>): Promise<UnicodeEncoding | undefined> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const accepts = (chunk?: Buffer): boolean => {
    try {
      return !decoder?.decode(chunk, { stream: chunk !== undefined }).includes(SWITCH_TO_WIDE);
    } catch {
      return false;
    }
  };
  for await (const chunk of content) {
    decoder ??= new TextDecoder(unicodeEncodingOf(chunk), { fatal: true });
    if (!accepts(chunk)) return undefined;
  }
  return accepts() ? (decoder?.encoding as UnicodeEncoding | undefined) : undefined;
}

/** A Content-Type that names the charset of a text if that is certain. Browsers guess the rest. */
export async function withCharset(type: string, content: AsyncIterable<Buffer>): Promise<string> {
  const charset = await charsetOf(content);
  return charset ? `${type}; charset=${charset}` : type;
}
