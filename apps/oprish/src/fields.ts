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

export const PageSize = (maximum: number, byDefault: number): TOptional<TInteger> =>
  Type.Optional(Type.Integer({ minimum: 1, maximum, default: byDefault }));

export function requireLength(field: string, text: string | null | undefined, max: number): void {
  if (text && text.length > max && lengthOf(text) > max) {
    throw invalid(field, `${field} must be at most ${max} characters long`);
  }
}

/** Usernames and slugs stand where IDs can, so they must not look like one. */
export const isHandle = (text: string): boolean => /^[a-z\d_-]+$/.test(text) && /[a-z]/.test(text);
