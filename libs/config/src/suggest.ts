import { closest, distance } from 'fastest-levenshtein';

/** The known name that `name` is probably a slip for. */
export function likelyMeant(name: string, known: string[]): string | undefined {
  if (known.length === 0) return undefined;
  const match = closest(name, known);
  return distance(name, match) <= Math.max(2, name.length / 4) ? match : undefined;
}
