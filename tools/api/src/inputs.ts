import fc from 'fast-check';
import { resolved, variantsOf, type ApiDocument, type Schema } from './documents';

/** Real values by the name of a field, since a random ID seldom gets past a 404. */
export type Known = (name: string) => unknown[];

const AWKWARD_TEXT = [
  '',
  ' ',
  '\0',
  "'; --",
  '%',
  '"*',
  '__proto__',
  '👩‍👩‍👧',
  '\ud800',
  'a'.repeat(5000),
];

function byType(
  document: ApiDocument,
  schema: Schema,
  name: string,
  known: Known,
): fc.Arbitrary<unknown> {
  const inner = (each: Schema, key = name) => inputsFor(document, each, key, known);
  const {
    minLength,
    maxLength,
    pattern,
    minimum = Number.MIN_SAFE_INTEGER,
    maximum = Number.MAX_SAFE_INTEGER,
  } = schema;
  const variants = variantsOf(document, schema);
  if (variants.length > 1) return fc.oneof(...variants.map((variant) => inner(variant)));
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if ('const' in schema) return fc.constant(schema.const);
  switch (schema.type) {
    case 'null':
      return fc.constant(null);
    case 'boolean':
      return fc.boolean();
    case 'integer':
    case 'number':
      return fc.oneof(
        fc.constantFrom(minimum, maximum),
        fc.nat(9),
        fc.integer({ min: minimum, max: maximum }),
      );
    case 'string':
      return fc.oneof(
        fc.constantFrom(...AWKWARD_TEXT),
        fc.string({ minLength, maxLength, unit: 'binary' }),
        // fast-check cannot generate from lookarounds or Unicode properties.
        fc.stringMatching(
          pattern && !/\(\?[=!<]|\\p/.test(pattern) ? new RegExp(pattern) : /^[a-z]{4,12}$/,
        ),
      );
    case 'array':
      return fc.array(inner(schema.items ?? {}), {
        minLength: schema.minItems,
        maxLength: Math.min(4, schema.maxItems ?? 4),
      });
    case 'object': {
      if (!schema.properties) return fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 2 }));
      const fields = Object.entries(schema.properties).map(
        ([key, field]) => [key, inner(field, key)] as const,
      );
      return fc.record(Object.fromEntries(fields), { requiredKeys: schema.required ?? [] });
    }
    default:
      return fc.jsonValue({ maxDepth: 2 });
  }
}

/** Values that mostly fit a schema, often at its edges, and now and then not at all. */
export function inputsFor(
  document: ApiDocument,
  reference: Schema,
  name: string,
  known: Known,
): fc.Arbitrary<unknown> {
  const schema = resolved(document, reference);
  const likely = [...known(name), ...(schema.examples ?? [])];
  const isFixed = schema.enum !== undefined || 'const' in schema || schema.type === 'array';
  return fc.oneof(
    { weight: 1, arbitrary: fc.jsonValue({ maxDepth: 1 }) },
    { weight: 20, arbitrary: byType(document, schema, name, known) },
    ...(likely.length > 0 && !isFixed
      ? [{ weight: schema.type === 'object' ? 5 : 100, arbitrary: fc.constantFrom(...likely) }]
      : []),
  );
}
