/** Reads JSON that others have written. What comes out has only the fields that are named. */
import { demand, Rejected } from './bytes';

export type Shape<Value> = (value: unknown) => Value;
export type Of<Read> = Read extends Shape<infer Value> ? Value : never;

const checked =
  <Value>(fits: (value: unknown) => boolean): Shape<Value> =>
  (value) => {
    demand(fits(value), 'It is malformed');
    return value as Value;
  };

export const matching = (pattern: RegExp): Shape<string> =>
  checked((value) => typeof value === 'string' && pattern.test(value));

/** `max` counts UTF-16 units. */
export const text = (max = Infinity): Shape<string> =>
  checked((value) => typeof value === 'string' && value.length <= max);

/** A hash or a key. Of the four spellings that its last character could have, one is taken. */
export const digest = matching(/^[\w-]{42}[AEIMQUYcgkosw048]$/);

export const count = checked<number>((value) => Number.isSafeInteger(value) && Number(value) >= 0);

export const flag = checked<boolean>((value) => typeof value === 'boolean');

export const oneOf = <const Value>(...values: Value[]): Shape<Value> =>
  checked((value) => values.includes(value as Value));

/** Missing and null are the same. */
export const maybe =
  <Value>(shape: Shape<Value>): Shape<Value | undefined> =>
  (value) =>
    value === undefined || value === null ? undefined : shape(value);

export const list =
  <Value>(shape: Shape<Value>, max: number): Shape<Value[]> =>
  (value) =>
    checked<unknown[]>(() => Array.isArray(value) && value.length <= max)(value).map(shape);

type Fields<Shapes> = {
  [Name in keyof Shapes as undefined extends Of<Shapes[Name]> ? never : Name]: Of<Shapes[Name]>;
} & {
  [Name in keyof Shapes as undefined extends Of<Shapes[Name]> ? Name : never]?: Of<Shapes[Name]>;
};

export const fields =
  <Shapes extends Record<string, Shape<unknown>>>(shapes: Shapes): Shape<Fields<Shapes>> =>
  (value) => {
    demand(typeof value === 'object' && value !== null, 'It is malformed');
    const read: Record<string, unknown> = {};
    for (const [name, shape] of Object.entries(shapes)) {
      const field = shape((value as Record<string, unknown>)[name]);
      if (field !== undefined) read[name] = field;
    }
    return read as Fields<Shapes>;
  };

const decoder = new TextDecoder('utf-8', { fatal: true });

export function parse(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(decoder.decode(bytes)) as unknown;
  } catch (cause) {
    throw new Rejected('It is not JSON', { cause });
  }
}
