import { Ajv, type ErrorObject, type FuncKeywordDefinition } from 'ajv';
import type { Static, TSchema } from 'typebox';
import { invalid, type ApiError } from './errors';

/** See `ShownName`. */
const IS_NAME: FuncKeywordDefinition = {
  keyword: 'isName',
  type: 'string',
  validate: (_isName: true, text: string) => !/^([a-zA-Z]|\P{L})$/u.test(text),
};

/** Otherwise compiling takes a fifth of a start. The schemas are our own, and tests validate their documents. */
const QUICK_TO_COMPILE = { validateSchema: false, code: { optimize: false } };

let ajv: Ajv | undefined;

/** Every way in which a value breaks a schema. */
export function schemaErrors(schema: TSchema, value: unknown): ErrorObject[] {
  ajv ??= new Ajv({
    ...QUICK_TO_COMPILE,
    allErrors: true,
    verbose: true,
    strict: false,
    keywords: [IS_NAME],
  });
  // ajv keeps what it has compiled, by schema object.
  const check = ajv.compile(schema);
  return check(value) ? [] : (check.errors ?? []);
}

/** The keys that lead to the value that an error is about. */
export function pathOf({ instancePath, params }: ErrorObject): string[] {
  const key: unknown = params.missingProperty ?? params.additionalProperty;
  return [...instancePath.split('/').slice(1), ...(typeof key === 'string' ? [key] : [])];
}

const TYPE_NAMES: Record<string, string> = {
  string: 'a string',
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  object: 'an object',
  array: 'an array',
};

/** The rest of a sentence that starts with the field's name. */
export function explain({ keyword, message, schema, parentSchema = {} }: ErrorObject): string {
  switch (keyword) {
    case 'required':
      return 'is required';
    case 'type':
      return `must be ${[schema as string | string[]]
        .flat()
        .map((type) => TYPE_NAMES[type] ?? type)
        .join(' or ')}`;
    case 'enum':
      return `must be one of ${(schema as unknown[]).filter(Boolean).join(', ')}`;
    case 'isName':
      return 'must be at least 2 characters long, or one letter beyond ASCII';
    case 'minLength':
    case 'maxLength': {
      const { minLength, maxLength } = parentSchema as Record<string, number | undefined>;
      if (maxLength === undefined) return `must be at least ${minLength ?? 0} characters long`;
      if (minLength === undefined) return `must be at most ${maxLength} characters long`;
      return `must be ${minLength} to ${maxLength} characters long`;
    }
    default:
      return message ?? 'is not valid';
  }
}

/** Whether a value is of the wrong kind altogether, as opposed to breaking a rule of its field. */
export const isShapeError = ({ keyword }: ErrorObject): boolean =>
  ['type', 'required', 'enum', 'const'].includes(keyword);

export function toValidationError(error: ErrorObject): ApiError {
  const path = pathOf(error);
  const reportAs = error.parentSchema?.reportAs as string | undefined;
  const index = path.find((key) => /^\d+$/.test(key)) ?? '';
  const field = reportAs?.replace('{i}', index) ?? (path.join('.') || 'body');
  return invalid(field, `${field} ${explain(error)}`);
}

/** Returns the value with the schema's type, or throws a 422 that names the first bad field. */
export function validate<Schema extends TSchema>(schema: Schema, value: unknown): Static<Schema> {
  const [error] = schemaErrors(schema, value);
  if (error) throw toValidationError(error);
  return value as Static<Schema>;
}
