const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export const formatMoment = (unixMs: number): string => MOMENT.format(unixMs);

const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: 'full' });

export const formatTime = (unixMs: number): string => TIME.format(unixMs);

/** Days since 1970 in the reader's own time zone. */
export const dayOf = (unixMs: number): number =>
  Math.floor((unixMs - new Date(unixMs).getTimezoneOffset() * 60_000) / 86_400_000);

export const formatDay = (unixMs: number): string =>
  ['Today', 'Yesterday'][dayOf(Date.now()) - dayOf(unixMs)] ?? DAY.format(unixMs);

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString()} ${Math.abs(count) === 1 ? one : many}`;

/** For matching what is typed, whatever its case and accents. */
export const folded = (text: string): string =>
  text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
