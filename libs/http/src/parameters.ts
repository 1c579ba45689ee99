import { validate } from '@eludris/todel';
import type { TObject } from 'typebox';
import { queryFlag } from './url';

function convert(text: string, { type }: { type?: string }): unknown {
  if (type === 'boolean') return queryFlag(text);
  if (type === 'integer') return /^-?\d{1,20}$/.test(text) ? Number(text) : undefined;
  return text;
}

/** Path parameters are text, so each is first read as the type that its schema names. */
export function readParams(schema: TObject, params: Record<string, unknown>): unknown {
  const values = Object.entries(schema.properties).map(([name, property]): [string, unknown] => {
    const text = params[name];
    return [name, typeof text === 'string' ? (convert(text, property) ?? text) : text];
  });
  return validate(schema, Object.fromEntries(values));
}

/** An optional value that does not parse counts as absent: clients send `?before=null`. */
export function readQuery(schema: TObject, search: string): unknown {
  const query = new URLSearchParams(search);
  const { required = [] } = schema as { required?: string[] };
  const values = Object.entries(schema.properties).map(([name, property]): [string, unknown] => {
    const text = query.get(name) ?? undefined;
    const value = text === undefined ? undefined : convert(text, property);
    return [name, required.includes(name) ? (value ?? text) : value];
  });
  return validate(schema, Object.fromEntries(values));
}
