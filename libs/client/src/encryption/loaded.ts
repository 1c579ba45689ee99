/** What this client has lately been shown of encrypted places. It stays in memory, for edits and for search. */
import type { Opened } from '@eludris/encryption';
import type { Comment, Id, Post, QuotedMessage } from '@eludris/todel';

const MAX_LOADED = 20_000;

export type Item = QuotedMessage | Post | Comment;

export interface Held {
  placeId: Id;
  item: Item;
  opened?: Opened;
}

export interface Query {
  query?: string;
  author_id?: Id;
  has_attachments?: boolean;
  before?: Id;
  limit?: number;
}

const folded = (text: string): string =>
  text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

export class Loaded {
  private readonly held = new Map<Id, Held>();
  /** The IDs of what has been shown in plain places. */
  private readonly plain = new Set<Id>();
  private readonly ambiguous = new Set<Id>();

  /** Whether the instance has given this ID to two things, so that it is not known which one a caller means. */
  isAmbiguous(id: Id): boolean {
    return this.ambiguous.has(id);
  }

  notePlain(id: Id): void {
    if (this.held.has(id)) this.ambiguous.add(id);
    const [oldest = 0] = this.plain.add(id);
    if (this.plain.size > MAX_LOADED) this.plain.delete(oldest);
  }

  get(id: Id): Held | undefined {
    return this.held.get(id);
  }

  put(held: Held): void {
    const { id } = held.item;
    const earlier = this.held.get(id)?.placeId ?? held.placeId;
    if (earlier !== held.placeId || (held.opened && this.plain.has(id))) this.ambiguous.add(id);
    this.held.delete(id);
    this.held.set(id, held);
    const [oldest = 0] = this.held.keys();
    if (this.held.size > MAX_LOADED) this.held.delete(oldest);
  }

  delete(id: Id): void {
    this.held.delete(id);
  }

  /** The newest first. Case and accents do not count, and a word may be part of a longer one. */
  search(isThere: (placeId: Id) => boolean, asked: Query): Item[] {
    const { query = '', author_id, has_attachments, before = Infinity, limit = 50 } = asked;
    const words = folded(query).split(/\s+/);
    function matches(item: Item): boolean {
      const { id, author, content, attachments } = item;
      if (id >= before || author.id !== (author_id ?? author.id)) return false;
      if (has_attachments !== undefined && has_attachments !== attachments.length > 0) return false;
      const text = folded(
        [
          'title' in item ? item.title : '',
          content,
          ...attachments.map(({ file }) => file.name),
        ].join(' '),
      );
      return text.trim() !== '' && words.every((word) => text.includes(word));
    }
    return [...this.held.values()]
      .flatMap(({ placeId, item }) => (isThere(placeId) && matches(item) ? item : []))
      .sort((a, b) => b.id - a.id)
      .slice(0, limit);
  }
}
