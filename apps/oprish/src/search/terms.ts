/**
 * What a message is filed under, and what a query looks up. Stored indexes depend on this, on
 * `fold.ts` and on `words.ts`: a change to any of them needs a migration that empties the index.
 */
import type { RowOf, TermChoice } from '@eludris/db';
import type { Embed, Id } from '@eludris/todel';
import { fold } from './fold';
import { breathe } from './pacing';
import { formsOf, joined, tokensIn } from './words';

type MessageRow = RowOf<'messages'>;

export const MAX_QUERY_LENGTH = 256;
const MAX_TERM_LENGTH = 32;
/** A message is filed under no more terms than have this many characters between them. */
const MAX_TERMS_SIZE = 1_000_000;
/** So many words start with these few letters that the start is a term of its own. */
const SHORT_PREFIX = 2;
const PIECE_LENGTH = 10_000;

/** No word has these signs. */
export const channelTerm = (id: Id): string => `#${id.toString(36)}`;
export const authorTerm = (id: Id): string => `@${id.toString(36)}`;
export const attachmentsTerm = (hasAny: boolean): string => (hasAny ? '+' : '-');

/** Counts code points. */
const startOf = (word: string, length: number): string =>
  /[\ud800-\udbff]/.test(word) ? Array.from(word).slice(0, length).join('') : word.slice(0, length);

function textsOfEmbed(embed: Embed): (string | null)[] {
  if ('content' in embed) return [embed.content];
  return ['title' in embed ? embed.title : null, 'description' in embed ? embed.description : null];
}

/** A message's text, folded, in pieces that each take a moment. No word or run is lost in a cut. */
async function* piecesOf({ title, content, embeds, previews }: MessageRow): AsyncGenerator<string> {
  const all = [embeds, previews].flatMap((json) => (json ? (JSON.parse(json) as Embed[]) : []));
  const text = [...(title ? [title] : []), content, ...all.flatMap(textsOfEmbed)].join('\n');
  for (let start = 0; start < text.length;) {
    const piece = text.slice(start, start + PIECE_LENGTH);
    const isLast = start + PIECE_LENGTH >= text.length;
    const gap = Math.max(piece.lastIndexOf(' '), piece.lastIndexOf('\n'));
    const endsAtGap = !isLast && gap > 0;
    await breathe();
    yield fold(endsAtGap ? piece.slice(0, gap) : piece);
    start += endsAtGap ? gap : isLast ? PIECE_LENGTH : PIECE_LENGTH - 2 * MAX_QUERY_LENGTH;
  }
}

const gramsIn = (characters: string[], length: number): string[] =>
  characters.slice(length - 1).map((_, at) => characters.slice(at, at + length).join(''));

/** A run's pairs of characters. Where an alphabet is small, pairs say little, so triples too. */
function sequencesIn(characters: string[]): string[] {
  const triples = gramsIn(characters, 3).filter(
    (triple) => !/[\p{sc=Han}\p{sc=Hangul}]/u.test(triple),
  );
  return [...triples, ...gramsIn(characters, 2)];
}

export async function termsOf(message: MessageRow, hasAttachments: boolean): Promise<Set<string>> {
  const terms = new Set<string>();
  let size = 0;
  function add(term: string): void {
    if (size > MAX_TERMS_SIZE || terms.has(term)) return;
    terms.add(term);
    size += term.length + 1;
  }
  add(channelTerm(message.channel_id));
  add(authorTerm(message.author_id));
  add(attachmentsTerm(hasAttachments));

  for await (const piece of piecesOf(message)) {
    const { words, runs } = tokensIn(piece);
    for (const word of new Set(words)) {
      for (const form of formsOf(word)) {
        add(startOf(form, MAX_TERM_LENGTH));
        for (let length = 1; length <= SHORT_PREFIX; length++) add(`${startOf(form, length)}*`);
      }
    }
    for (const run of runs) {
      const characters = Array.from(run);
      characters.forEach(add);
      sequencesIn(characters).forEach(add);
    }
    if (size > MAX_TERMS_SIZE) break;
  }
  return terms;
}

/** The words that someone looks for. */
export class Wording {
  private readonly words: string[];
  private readonly runs: string[];

  constructor(
    text: string,
    private readonly isPrefix: boolean,
  ) {
    const { words, runs } = tokensIn(fold(text));
    this.words = [...new Set(words.map(joined))];
    this.runs = [...new Set(runs)];
  }

  get count(): number {
    return this.words.length + this.runs.length;
  }

  /** Every message that fits has all the `terms`, and a term in each of the `ranges`. */
  lookUp(): { terms: string[]; ranges: TermChoice[] } {
    const terms: string[] = [];
    const ranges: TermChoice[] = [];
    for (const word of this.words) {
      const term = startOf(word, MAX_TERM_LENGTH);
      if (!this.isPrefix) terms.push(term);
      else if (term === startOf(term, SHORT_PREFIX)) terms.push(`${term}*`);
      else ranges.push({ prefix: term });
    }
    for (const run of this.runs) {
      const sequences = sequencesIn(Array.from(run));
      terms.push(...(sequences.length > 0 ? sequences : [run]));
    }
    return { terms, ranges };
  }

  /** The last word on a message, as the index knows neither the order of pairs nor recent edits. */
  async fits(message: MessageRow): Promise<boolean> {
    let { words, runs } = this;
    if (this.count === 0) return true;
    for await (const piece of piecesOf(message)) {
      const forms = words.length === 0 ? [] : [...new Set(tokensIn(piece).words)].flatMap(formsOf);
      words = words.filter(
        (word) => !forms.some((form) => (this.isPrefix ? form.startsWith(word) : form === word)),
      );
      runs = runs.filter((run) => !piece.includes(run));
      if (words.length + runs.length === 0) return true;
    }
    return false;
  }
}
