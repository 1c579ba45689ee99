/** An ID as a ULID: its second is the ULID's time, and its sequence number stands where the random part would. */
import { ELUDRIS_EPOCH, firstIdAt, notFound, timeOfId, type Id } from '@eludris/todel';

const ALPHABET = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const [TIME_DIGITS, RANDOM_DIGITS] = [10, 16];
const LAST_SEQUENCE = 65_535;

export const ULID = '[0-7][0-9A-HJKMNP-TV-Z]{25}';
const IS_ULID = new RegExp(`^${ULID}$`, 'i');

const spell = (value: number, digits: number): string =>
  value
    .toString(32)
    .replace(/[a-v]/g, (digit) => ALPHABET.charAt(parseInt(digit, 32)))
    .padStart(digits, '0');

const valueOf = (digits: string): number =>
  Array.from(digits.toUpperCase()).reduce((sum, digit) => sum * 32 + ALPHABET.indexOf(digit), 0);

export const toUlid = (id: Id): string =>
  spell(timeOfId(id), TIME_DIGITS) + spell(id % (LAST_SEQUENCE + 1), RANDOM_DIGITS);

/** The last ID that is no later than a ULID, which a library may have made up from its clock. */
export function idUpTo(ulid: string): Id | undefined {
  if (!IS_ULID.test(ulid)) return undefined;
  const [time, random] = [valueOf(ulid.slice(0, TIME_DIGITS)), valueOf(ulid.slice(TIME_DIGITS))];
  if (time < ELUDRIS_EPOCH * 1000) return 0;
  const sequence = time % 1000 === 0 ? Math.min(random, LAST_SEQUENCE) : LAST_SEQUENCE;
  return Math.min(firstIdAt(time) + sequence, Number.MAX_SAFE_INTEGER - 1);
}

/** Nothing for a ULID that this instance cannot have made. */
export function fromUlid(ulid: string): Id | undefined {
  const id = idUpTo(ulid);
  return id !== undefined && toUlid(id) === ulid.toUpperCase() ? id : undefined;
}

export function requireId(ulid: string): Id {
  const id = fromUlid(ulid);
  if (id === undefined) throw notFound('Nothing here has such an ID');
  return id;
}
