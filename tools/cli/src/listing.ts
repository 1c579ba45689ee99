export interface ListOptions {
  json?: boolean;
}

/** Strangers wrote this text, so nothing in it may steer the terminal. */
export const quoted = (text: string): string => harmless(JSON.stringify(text));

/** JSON leaves these unescaped. As escapes they mean the same to a program, and nothing to a terminal. */
const harmless = (json: string): string =>
  json.replace(
    /[\u007f-\u009f\p{Bidi_Control}]/gu,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export const dateOf = (unixMs: number): string => new Date(unixMs).toISOString().slice(0, 10);

export const printJson = (value: unknown): void =>
  console.log(harmless(JSON.stringify(value, undefined, 2)));

export function printTable(heads: string[], rows: (string | number | null)[][]): void {
  for (const row of [heads, ...rows]) console.log(row.join('\t'));
}

/** Reads a list to its end. `next` gets the last item so far. */
export async function allOf<Item>(
  next: (last: Item | undefined) => Promise<Item[]>,
): Promise<Item[]> {
  const items: Item[] = [];
  for (let page; (page = await next(items.at(-1))).length > 0;) items.push(...page);
  return items;
}
