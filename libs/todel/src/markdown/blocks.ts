import { parseInline } from './inline';
import type { MarkdownBlock, MarkdownListItem } from './nodes';

/** Quotes and lists that are nested deeper stay text. */
const MAX_DEPTH = 8;

const FENCE = /^ {0,3}(`{3,}|~{3,}(?=[\w+#.-]*$))([^`]*)$/;
const LANGUAGE = /^[\w+#.-]*$/;
/** Not `>.<` or `>5`. */
const QUOTE = /^ {0,3}>(?: |$|(?=[>\p{L}]))/u;
const HEADING = /^#{1,6} +(?=\S)/;
/** A number of more than two digits is more likely a year or an amount. */
const ITEM = /^ {0,3}(?:[-*+]|(\d{1,2})[.)]) +(?=\S)/;

const startsBlock = (line: string): boolean =>
  [FENCE, QUOTE, HEADING, ITEM].some((start) => start.test(line));

/** Unlike in a document, a line belongs to a quote or a list only if it says so itself. */
class BlockReader {
  private at = 0;

  constructor(
    private readonly lines: string[],
    private readonly depth: number,
  ) {}

  read(): MarkdownBlock[] {
    const blocks: MarkdownBlock[] = [];
    for (let line; (line = this.lines[this.at]) !== undefined;) {
      if (line.trim() === '') this.at++;
      else blocks.push(this.block(line));
    }
    return blocks;
  }

  private block(line: string): MarkdownBlock {
    const [, fence, rest = ''] = FENCE.exec(line) ?? [];
    if (fence) return this.codeBlock(fence, rest.trim());
    if (this.depth < MAX_DEPTH && QUOTE.test(line))
      return { type: 'quote', children: this.nested(this.takeWhile(QUOTE)) };
    if (this.depth < MAX_DEPTH && ITEM.test(line)) return { type: 'list', items: this.items() };

    const start = this.at;
    const isHeading = HEADING.test(line);
    this.at = isHeading ? start + 1 : this.endOfParagraph();
    const source = this.lines.slice(start, this.at).join('\n').trimEnd();
    return isHeading
      ? { type: 'heading', children: parseInline(source.replace(HEADING, '')) }
      : { type: 'paragraph', children: parseInline(source) };
  }

  /** People start their code on the line of the fence, and put the closing one right after it. */
  private codeBlock(fence: string, rest: string): MarkdownBlock {
    const language = LANGUAGE.test(rest) ? rest : '';
    const code = language === rest ? [] : [rest];
    for (let line; (line = this.lines[++this.at]) !== undefined;) {
      const end = line.indexOf(fence);
      if (end !== 0) code.push(end < 0 ? line : line.slice(0, end));
      if (end < 0) continue;
      this.lines[this.at] = line.slice(end).replace(/^[`~]+ */, '');
      break;
    }
    return { type: 'codeBlock', language, text: code.join('\n') };
  }

  private items(): MarkdownListItem[] {
    const items: MarkdownListItem[] = [];
    for (let found; (found = ITEM.exec(this.lines[this.at] ?? ''));) {
      const [marker, digits] = found;
      if (items[0] && (items[0].number === undefined) !== (digits === undefined)) break;
      const first = this.lines[this.at++]?.slice(marker.length) ?? '';
      const indent = new RegExp(`^ {${marker.search(/\S/) + 2},${marker.length}}`);
      const children = this.nested([first, ...this.takeWhile(indent)]);
      items.push(digits ? { number: Number(digits), children } : { children });
    }
    return items;
  }

  /** Takes the lines that start so, less that start. */
  private takeWhile(start: RegExp): string[] {
    const taken = [];
    for (let line; (line = this.lines[this.at]) !== undefined && start.test(line); this.at++)
      taken.push(line.replace(start, ''));
    return taken;
  }

  private nested(lines: string[]): MarkdownBlock[] {
    return new BlockReader(lines, this.depth + 1).read();
  }

  /** At the next block, unless that is inside a spoiler or code which began within a line. */
  private endOfParagraph(): number {
    let open: string | undefined;
    let firstBreak: number | undefined;
    for (let at = this.at, line; (line = this.lines[at]) !== undefined; at++) {
      if (at > this.at && startsBlock(line)) {
        firstBreak ??= at;
        if (!open || (open === '||' && FENCE.test(line))) break;
      }
      for (const [mark] of line.matchAll(/```|`[^`]+`|\|\|/g)) {
        if (mark === open) [open, firstBreak] = [undefined, undefined];
        else if (mark === '```' || mark === '||') open ??= mark;
      }
    }
    return firstBreak ?? this.lines.length;
  }
}

/** Reads the text of a message. It never fails, and takes time in proportion to the length. */
export const parseMarkdown = (text: string): MarkdownBlock[] =>
  new BlockReader(text.split(/\r\n?|\n/), 0).read();
