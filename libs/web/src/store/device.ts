/** Where focus in a text field raises a keyboard over half of the screen. */
export const hasTouchKeyboard = (): boolean => matchMedia('(pointer: coarse)').matches;

export const isNarrow = (): boolean => matchMedia('(max-width: 720px)').matches;

/** In each list the order counts, as every browser also names the ones before it. */
const BROWSERS = {
  Edg: 'Edge',
  'Firefox|FxiOS': 'Firefox',
  'Chrom|CriOS': 'Chrome',
  Safari: 'Safari',
};
const SYSTEMS = {
  Android: 'Android',
  'iPhone|iPad': 'iOS',
  Windows: 'Windows',
  Mac: 'macOS',
  CrOS: 'ChromeOS',
  Linux: 'Linux',
};

/** Enough for someone to tell their sessions apart. */
export function platformName(): string {
  const named = (names: Record<string, string>) =>
    Object.entries(names).find(([pattern]) => new RegExp(pattern).test(navigator.userAgent))?.[1];
  return [named(BROWSERS) ?? 'browser', named(SYSTEMS)].filter(Boolean).join(', ');
}
