/** Links and wraps are measured before they are read, as one row can be as large as a thousand others. */
export const PAGE_ROWS = 500;
const PAGE_CHARACTERS = 1_000_000;

/** How many of the first rows make a page. */
export function countThatFit(sizes: { size: number }[]): number {
  let total = 0;
  return sizes.filter(({ size }, at) => (total += size) <= PAGE_CHARACTERS || at === 0).length;
}
