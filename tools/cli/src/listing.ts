import { print, printRow } from './output';

export interface ListOptions {
  json?: boolean;
}

/** Shows where a stranger's text starts and ends. */
export const quoted = (text: string): string => JSON.stringify(text);

export const dateOf = (unixMs: number): string => new Date(unixMs).toISOString().slice(0, 10);

export function printJson(value: unknown): void {
  for (const line of JSON.stringify(value, undefined, 2).split('\n')) print(line);
}

export function printTable(heads: string[], rows: (string | number | null)[][]): void {
  for (const row of [heads, ...rows]) printRow(row);
}

/** Reads a list to its end. `next` gets the last item so far. */
export async function allOf<Item>(
  next: (last: Item | undefined) => Promise<Item[]>,
): Promise<Item[]> {
  const items: Item[] = [];
  for (let page; (page = await next(items.at(-1))).length > 0;) items.push(...page);
  return items;
}
