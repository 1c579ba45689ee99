import { unicodeEncodingOf } from '@eludris/todel';

// Every control character but those of ordinary text: bell to carriage return, DOS's end, escape.
// eslint-disable-next-line no-control-regex
const BINARY = /[\x00-\x06\x0e-\x19\x1c-\x1f]/;

const HTML =
  /^\s*<(!doctype html|html|head|body|script|iframe|meta|style|title|div|h1|p|a|img)[\s>]/i;
const SVG = /^\s*(<[?!][^>]*>\s*)*<svg[\s>]/i;

function decodeStart(sample: Buffer, isWhole: boolean): { text: string; charset: string } {
  try {
    const charset = unicodeEncodingOf(sample);
    // A sample may end in the middle of a character.
    const text = new TextDecoder(charset, { fatal: true }).decode(sample, { stream: !isWhole });
    // Without a byte-order mark, binary data can pass for UTF-16 by chance.
    const isGuess = charset !== 'utf-8' && (sample[0] === 0 || sample[1] === 0);
    if (!isGuess || /^[\s -~]{4}/.test(text)) return { text, charset };
  } catch {
    // Not Unicode.
  }
  // The code page cannot be known. This one is the commonest, and what browsers fall back to.
  return { text: sample.toString('latin1'), charset: 'windows-1252' };
}

/** The Content-Type of a file that starts with `sample`, if it is text. */
export function textTypeOf(sample: Buffer, isWhole: boolean): string | undefined {
  const { text, charset } = decodeStart(sample, isWhole);
  if (BINARY.test(text) || text.startsWith('%PDF-')) return undefined;
  if (SVG.test(text)) return 'image/svg+xml';
  return `text/${HTML.test(text) ? 'html' : 'plain'}; charset=${charset}`;
}
