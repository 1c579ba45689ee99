import type { Settings } from '@eludris/config';
import { invalid, lengthOf } from '@eludris/todel';
import Type, { type TInteger, type TOptional } from 'typebox';

type Edit<Body, Fixed extends keyof Body> = Omit<Body, Fixed> & {
  [Key in Fixed]?: NonNullable<Body[Key]>;
};

/**
 * The known keys that an edit sets. Null clears a value, except under `notClearable`, where it
 * counts as absent. Throws when that leaves nothing to do.
 */
export function changesIn<Body extends object, Fixed extends keyof Body = never>(
  { properties }: { properties: object },
  body: Body,
  notClearable: Fixed[] = [],
): Edit<Body, Fixed> {
  const changes = Object.entries(body).filter(
    ([key, value]) =>
      Object.hasOwn(properties, key) && !(value === null && notClearable.includes(key as Fixed)),
  );
  if (changes.length === 0) {
    throw invalid('body', `Send at least one of ${Object.keys(properties).join(', ')}`);
  }
  return Object.fromEntries(changes) as Edit<Body, Fixed>;
}

/** The parameters of a path that take either. */
export const ID_OR_NAME = {
  sphere: Type.String({ takesId: true, description: "A sphere's ID or slug." }),
  user: Type.String({
    takesId: true,
    description: "A user's ID or username, or a visitor's handle.",
  }),
  file: Type.String({
    takesId: true,
    description: "A file's ID, in the short or the 128-bit form.",
  }),
  role: Type.String({ takesId: true, description: "A role's ID, or `default` for everyone." }),
};

export const PageSize = (maximum: number, byDefault: number): TOptional<TInteger> =>
  Type.Optional(Type.Integer({ minimum: 1, maximum, default: byDefault }));

export function requireLength(field: string, text: string | null | undefined, max: number): void {
  if (text && text.length > max && lengthOf(text) > max) {
    throw invalid(field, `${field} must be at most ${max} characters long`);
  }
}

/** Usernames and slugs stand where IDs can, so they must not look like one. */
export const isHandle = (text: string): boolean => /^[a-z\d_-]+$/.test(text) && /[a-z]/.test(text);

const MEBIBYTE = 1024 * 1024;

/** A code point can take this many bytes in JSON, as a pair of `\uXXXX` escapes. */
const MAX_BYTES_PER_CHARACTER = 12;

/** Room for the longest text that the instance allows, however it is written. */
export const maxBodyBytesOf = ({ messageLimit, bioLimit }: Settings): number =>
  Math.max(MEBIBYTE, Math.max(messageLimit, bioLimit) * MAX_BYTES_PER_CHARACTER + MEBIBYTE / 2);
