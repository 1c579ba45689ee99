import type { InlineStyle, MarkdownInline, TimeStyle } from './nodes';
import { bareUrlAt, isLinkable, isWebUrl } from './urls';

/** Each alternative is bounded or consumes what it reads, so that no text takes more than linear time. */
const TOKEN = new RegExp(
  [
    /(?<shrug>¯\\_[^\n_]{1,24}_\/¯)/,
    /\\(?<escaped>[!-/:-@[-`{-~])/,
    /(?<ticks>`+)/,
    /<(?<sign>@&|[@#%])(?<id>\d{1,15})>/,
    /(?<![\w.+/-])(?<everyone>@everyone)(?![\w-])/,
    /<t:(?<seconds>-?\d{1,12})(?::(?<style>[tTdDfFsSR]))?>/,
    /<(?<quiet>(?:https?:\/\/|mailto:)[^\s<>]+)>/,
    /(?<![a-zA-Z\d])(?<scheme>[hH][tT]{2}[pP][sS]?:\/\/|(?<![./@-])www\.(?=[^\s.]))/,
    /(?<![a-zA-Z\d.+-])(?<address>[a-zA-Z\d][\w.+-]{0,63}@(?:[a-zA-Z\d-]{1,63}\.){1,8}[a-zA-Z]{2,63})/,
    /(?<bracket>(?<!\S)!\[|\[|\])/,
    /(?<marker>\*+|_+|~~+|\|\|)/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
);

const DESTINATION =
  /\((?:<(?<quiet>[^\s<>]{1,4096})>|(?<url>(?:[^\s()]|\([^\s()]*\)){1,4096}))(?: "[^"\n]*")?\)/y;

/** The other two signs name a role, as Discord and as Revolt write it. */
const MENTIONED: Record<string, 'user' | 'channel'> = { '@': 'user', '#': 'channel' };

const MAX_TICKS = 3;
const SPOILER = '||';

const STYLES: Record<string, InlineStyle> = {
  '*': 'emphasis',
  _: 'emphasis',
  '**': 'strong',
  __: 'strong',
  '~~': 'strike',
  [SPOILER]: 'spoiler',
};

const text = (content: string): MarkdownInline => ({ type: 'text', text: content });

/** Joins neighbouring texts. */
function tidied(nodes: MarkdownInline[]): MarkdownInline[] {
  const joined: MarkdownInline[] = [];
  for (const node of nodes) {
    const last = joined.at(-1);
    if (node.type === 'text' && last?.type === 'text') last.text += node.text;
    else if (node.type !== 'text' || node.text !== '') joined.push(node);
  }
  return joined;
}

const withoutLinks = (nodes: MarkdownInline[]): MarkdownInline[] =>
  tidied(
    nodes.flatMap((node) => {
      if (!('children' in node)) return node;
      const children = withoutLinks(node.children);
      return node.type === 'link' ? children : { ...node, children };
    }),
  );

/**
 * Reads from left to right. An opener stands in `nodes` as text until a closer turns what follows
 * it into one node. Each marker has one opener at most, which bounds the depth.
 */
class InlineReader {
  private readonly nodes: MarkdownInline[] = [];
  private readonly openers = new Map<string, number>();
  private readonly brackets: number[] = [];
  private readonly unclosedTicks = new Set<string>();
  private readonly lastSpoilerMark: number;
  private at = 0;

  constructor(private readonly source: string) {
    this.lastSpoilerMark = source.lastIndexOf(SPOILER);
  }

  read(): MarkdownInline[] {
    for (;;) {
      TOKEN.lastIndex = this.at;
      const token = TOKEN.exec(this.source);
      if (token?.index !== this.at) this.nodes.push(text(this.source.slice(this.at, token?.index)));
      if (!token) return tidied(this.nodes);
      this.at = token.index + token[0].length;
      this.take(token);
    }
  }

  private take({ 0: typed, index, groups = {} }: RegExpExecArray): unknown {
    const { escaped, ticks, sign, id, seconds, style = 'f', quiet, address, bracket } = groups;
    const { nodes } = this;
    if (ticks) return nodes.push(this.code(ticks));
    if (sign) return nodes.push({ type: MENTIONED[sign] ?? 'role', id: Number(id) });
    if (groups.everyone) return nodes.push({ type: 'everyone' });
    if (seconds)
      return nodes.push({ type: 'time', at: Number(seconds) * 1000, style: style as TimeStyle });
    if (quiet && isLinkable(quiet)) return this.addLink(quiet, [text(quiet)], false);
    if (address) return this.addLink(`mailto:${address}`, [text(address)], false);
    if (groups.scheme) return this.bareUrl(index, typed);
    if (bracket === ']') return this.closeBracket();
    if (bracket) this.brackets.push(nodes.length);
    return groups.marker ? this.markers(typed, index) : nodes.push(text(escaped ?? typed));
  }

  private code(ticks: string): MarkdownInline {
    if (ticks.length > MAX_TICKS || this.unclosedTicks.has(ticks)) return text(ticks);
    const closer = new RegExp(`(?<!\`)${ticks}(?!\`)`, 'g');
    closer.lastIndex = this.at;
    const end = closer.exec(this.source)?.index;
    if (end === undefined) {
      this.unclosedTicks.add(ticks);
      return text(ticks);
    }
    const code = this.source.slice(this.at, end);
    this.at = end + ticks.length;
    return { type: 'code', text: /^\s.+\s$/s.test(code) ? code.slice(1, -1) : code };
  }

  private addLink(url: string, children: MarkdownInline[], wantsPreview: boolean): void {
    this.nodes.push({ type: 'link', url, wantsPreview, children });
  }

  private bareUrl(start: number, scheme: string): void {
    const found = bareUrlAt(this.source, start);
    const typed = found.length > scheme.length ? found : scheme;
    const url = scheme === 'www.' ? `https://${typed}` : typed;
    this.at = start + typed.length;
    if (typed !== scheme && isWebUrl(url)) this.addLink(url, [text(typed)], true);
    else this.nodes.push(text(typed));
  }

  private closeBracket(): void {
    const opener = this.brackets.pop();
    DESTINATION.lastIndex = this.at;
    const found = this.mayClose(opener) ? DESTINATION.exec(this.source) : null;
    const { quiet, url = quiet ?? '' } = found?.groups ?? {};
    if (opener === undefined || !found || !isLinkable(url)) return void this.nodes.push(text(']'));
    this.at += found[0].length;
    const label = withoutLinks(this.takeFrom(opener));
    this.addLink(url, label.length > 0 ? label : [text(url)], !quiet && isWebUrl(url));
    // A link holds no other.
    this.brackets.length = 0;
  }

  private markers(run: string, start: number): void {
    const [before, after] = [this.source.charAt(start - 1), this.source.charAt(this.at)];
    const isSpoiler = run === SPOILER;
    // Neither snake_case nor 2*3*4 is emphasis.
    const inWord = run.startsWith('_') ? /[\p{L}\p{N}]/u : undefined;
    const isSum = /\d/.test(before) && /\d/.test(after);
    const canOpen = isSpoiler || (/\S/.test(after) && !inWord?.test(before) && !isSum);
    const canClose = isSpoiler || (/\S/.test(before) && !inWord?.test(after) && !isSum);

    const parts = run === '***' || run === '___' ? [run.slice(1), run.slice(2)] : [run];
    // The one that was opened last closes first.
    parts.sort((a, b) => (this.openers.get(b) ?? -1) - (this.openers.get(a) ?? -1));
    for (const marker of parts) {
      const type = STYLES[marker];
      if (type && canClose && this.close(marker, type)) continue;
      if (type && canOpen) this.openers.set(marker, this.nodes.length);
      this.nodes.push(text(marker));
    }
  }

  private close(marker: string, type: InlineStyle): boolean {
    let opener = this.openers.get(marker);
    if (opener === undefined || opener === this.nodes.length - 1) return false;
    if (marker !== SPOILER && !this.mayClose(opener)) return false;
    // In `***a** b*`, the three stars turn out to have opened in the other order.
    const half = marker.slice(1);
    if (this.openers.get(half) === opener + 1) {
      this.nodes[opener] = text(half);
      this.openers.set(half, opener++);
    }
    this.openers.delete(marker);
    this.nodes.push({ type, children: tidied(this.takeFrom(opener)) });
    return true;
  }

  /** Nothing may end a spoiler early, as that would show the rest of it. */
  private mayClose(opener: number | undefined): boolean {
    const spoiler = this.openers.get(SPOILER) ?? -1;
    return opener !== undefined && (spoiler < opener || this.lastSpoilerMark < this.at);
  }

  /** Takes all after an opener, and the opener away. Openers among it stay text. */
  private takeFrom(opener: number): MarkdownInline[] {
    for (const [marker, at] of this.openers) if (at >= opener) this.openers.delete(marker);
    while ((this.brackets.at(-1) ?? -1) >= opener) this.brackets.pop();
    return this.nodes.splice(opener).slice(1);
  }
}

export const parseInline = (source: string): MarkdownInline[] => new InlineReader(source).read();
