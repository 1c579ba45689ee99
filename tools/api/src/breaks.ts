import {
  operationsOf,
  variantsOf,
  type ApiDocument,
  type Operation,
  type Schema,
} from './documents';

/** What programs send must still be taken, and what they read must still be there. */
type Direction = 'in' | 'out';

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'] as const;
const UPPER_BOUNDS = ['maximum', 'maxLength', 'maxItems'] as const;

const valuesOf = (schema: Schema) =>
  schema.enum ?? ('const' in schema ? [schema.const] : undefined);

function* narrowings(old: Schema, now: Schema): Generator<string> {
  for (const key of LOWER_BOUNDS) if ((now[key] ?? -Infinity) > (old[key] ?? -Infinity)) yield key;
  for (const key of UPPER_BOUNDS) if ((now[key] ?? Infinity) < (old[key] ?? Infinity)) yield key;
  for (const key of ['pattern', 'format', 'rule'] as const)
    if (now[key] && now[key] !== old[key]) yield key;
  if (valuesOf(now) && !valuesOf(old)) yield 'choice of values';
}

class Comparison {
  constructor(
    private readonly before: ApiDocument,
    private readonly after: ApiDocument,
  ) {}

  *operations(): Generator<string> {
    for (const old of operationsOf(this.before)) {
      const at = `${old.method} ${old.path}`;
      const now = this.after.paths?.[old.path]?.[old.method.toLowerCase()];
      if (!now) yield `${at} is gone`;
      else yield* [...this.request(old, now, at), ...this.responses(old, now, at)];
    }
  }

  *payloads(): Generator<string> {
    for (const [name, { action, messages }] of Object.entries(this.before.operations ?? {})) {
      for (const { $ref } of messages) {
        const [, , channel = '', , op = ''] = $ref.split('/');
        const [old, now] = [this.before, this.after].map(
          ({ channels }) => channels?.[channel]?.messages[op]?.payload,
        );
        const isKept = this.after.operations?.[name]?.messages.some((each) => each.$ref === $ref);
        const direction = action === 'send' ? 'out' : 'in';
        yield* this.schemas(old, isKept ? now : undefined, direction, `${channel} ${op}`);
      }
    }
  }

  private *request(old: Operation, now: Operation, at: string): Generator<string> {
    const isOpen = ({ security }: Operation) => security.length !== 1;
    if (now.operationId !== old.operationId) yield `${at} has another operation ID`;
    if (isOpen(old) && !isOpen(now)) yield `${at} now needs a token`;
    if (now.requestBody?.required && !old.requestBody?.required) yield `${at} now needs a body`;
    const find = ({ parameters }: Operation, name: string) =>
      parameters.find((each) => each.name === name);
    for (const { name, schema } of old.parameters)
      yield* this.schemas(schema, find(now, name)?.schema, 'in', `${at} ${name}`);
    for (const { name, required } of now.parameters)
      if (required && !find(old, name)?.required) yield `${at} ${name} is now required`;
    for (const [type, { schema }] of Object.entries(old.requestBody?.content ?? {}))
      yield* this.schemas(schema, now.requestBody?.content[type]?.schema, 'in', `${at} body`);
  }

  private *responses(old: Operation, now: Operation, at: string): Generator<string> {
    for (const [status, { content = {}, headers = {} }] of Object.entries(old.responses)) {
      if (!status.startsWith('2')) continue;
      const response = now.responses[status];
      if (!response) yield `${at} ${status} is gone`;
      for (const header of Object.keys(headers))
        if (response && !(header in (response.headers ?? {}))) yield `${at} ${header} is gone`;
      for (const [type, { schema }] of Object.entries(response ? content : {}))
        yield* this.schemas(schema, response?.content?.[type]?.schema, 'out', `${at} ${status}`);
    }
  }

  schemas(
    old: Schema | undefined,
    now: Schema | undefined,
    direction: Direction,
    at: string,
  ): string[] {
    if (!old) return [];
    if (!now) return [`${at} is gone`];
    const [were, are] = [variantsOf(this.before, old), variantsOf(this.after, now)];
    const lost = were.flatMap((was) => {
      const attempts = are.map((is) => [...this.variant(was, is, direction, at)]);
      return attempts.sort((a, b) => a.length - b.length)[0] ?? [];
    });
    if (lost.length > 0 || direction === 'in') return lost;
    return are
      .filter(({ type }) => !were.some((was) => was.type === type))
      .map(({ type }) => `${at} can now be ${String(type ?? 'anything')}`);
  }

  private *variant(old: Schema, now: Schema, direction: Direction, at: string): Generator<string> {
    if (old.type !== now.type) yield `${at} has another type`;
    for (const value of valuesOf(old) ?? [])
      if (valuesOf(now)?.includes(value) === false) yield `${at} lost ${JSON.stringify(value)}`;
    if (direction === 'in')
      for (const key of narrowings(old, now)) yield `${at} has a stricter ${key}`;

    const [strict, lax] = direction === 'in' ? [now, old] : [old, now];
    for (const name of strict.required ?? []) {
      if (now.properties?.[name] && !lax.required?.includes(name))
        yield `${at}.${name} is now ${direction === 'in' ? 'required' : 'optional'}`;
    }
    for (const [name, schema] of Object.entries(old.properties ?? {}))
      yield* this.schemas(schema, now.properties?.[name], direction, `${at}.${name}`);
    yield* this.schemas(old.items, now.items, direction, `${at}[]`);
  }
}

/** Every change to a schema without references that refuses what it used to take. */
export function inputBreaks(old: Schema, now: Schema, at: string): string[] {
  const empty = { components: { schemas: {} } };
  return new Comparison(empty, empty).schemas(old, now, 'in', at);
}

/** Every change between two documents that could break a program written for the first. */
export function breaksBetween(before: ApiDocument, after: ApiDocument): string[] {
  const comparison = new Comparison(before, after);
  const [old, now] = [before, after].map(({ components }) => components.schemas.ErrorResponse);
  return [
    ...comparison.operations(),
    ...comparison.payloads(),
    ...comparison.schemas(old, now, 'out', 'ErrorResponse'),
  ];
}
