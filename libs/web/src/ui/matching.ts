import { folded } from './formats';

/** Lower is better: the whole name, its start, the start of a word, anywhere. */
function fit(name: string, query: string): number {
  const at = name.indexOf(query);
  if (at <= 0) return at < 0 ? Infinity : Number(name !== query);
  return /[\s_-]/.test(name.charAt(at - 1)) ? 2 : 3;
}

/** The items with a name that holds what was typed, the best first and otherwise in their order. */
export function bestMatches<Item>(
  items: readonly Item[],
  namesOf: (item: Item) => (string | undefined)[],
  typed: string,
  limit: number,
): Item[] {
  const query = folded(typed);
  if (query === '') return items.slice(0, limit);
  const ranks: Item[][] = [[], [], [], []];
  for (const item of items) {
    const fits = namesOf(item).map((name) => (name ? fit(folded(name), query) : Infinity));
    ranks[Math.min(...fits)]?.push(item);
  }
  return ranks.flat().slice(0, limit);
}
