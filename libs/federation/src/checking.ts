/** Checks on what a peer sends, which stop at the first fault however many there are. */
import { parseJson } from '@eludris/http';
import { invalid } from '@eludris/todel';
import { Ajv } from 'ajv';
import type { Static, TSchema } from 'typebox';
import { PEER_LIMITS } from './protocol';

const OPTIONS = { strict: false, validateSchema: false };
const exact = new Ajv(OPTIONS);
/** A newer release may have more choices for a field, which we only pass on. */
const tolerant = new Ajv(OPTIONS).removeKeyword('enum').addKeyword({
  keyword: 'enum',
  errors: false,
  validate: (choices: unknown[], value: unknown) =>
    choices.some(
      (choice) => choice === value || (typeof choice === 'string' && typeof value === 'string'),
    ),
});

export const fits = <Schema extends TSchema>(
  schema: Schema,
  value: unknown,
  { passedOn = false } = {},
): value is Static<Schema> => (passedOn ? tolerant : exact).compile(schema)(value);

/** Names the first field that breaks the schema. */
export function requireFits<Schema extends TSchema>(
  schema: Schema,
  value: unknown,
): Static<Schema> {
  const check = exact.compile(schema);
  if (check(value)) return value as Static<Schema>;
  const { instancePath = '', message = 'is not valid' } = check.errors?.[0] ?? {};
  const field = instancePath.slice(1).replaceAll('/', '.') || 'body';
  throw invalid(field, `${field} ${message}`);
}

const [QUOTE, BACKSLASH] = [0x22, 0x5c];

function depthOf(json: Buffer): number {
  let [depth, deepest] = [0, 0];
  for (let at = 0; at < json.length; at++) {
    const byte = json[at];
    if (byte === QUOTE) {
      for (at++; at < json.length && json[at] !== QUOTE; at++) if (json[at] === BACKSLASH) at++;
    } else if (byte === 0x5b || byte === 0x7b) deepest = Math.max(deepest, ++depth);
    else if (byte === 0x5d || byte === 0x7d) depth--;
  }
  return deepest;
}

/** JSON of any depth can be parsed, but not written out again. */
export function parseBounded(json: Buffer): unknown {
  if (depthOf(json) > PEER_LIMITS.depth)
    throw invalid('body', `The body is nested more than ${PEER_LIMITS.depth} deep`);
  return parseJson(json.toString());
}
