import Type, {
  type Static,
  type TOptional,
  type TSchema,
  type TString,
  type TStringOptions,
  type TUnsafe,
} from 'typebox';

export const IdSchema = Type.Integer({
  minimum: 0,
  maximum: Number.MAX_SAFE_INTEGER,
  examples: [9_637_465_194_496],
});

export const Timestamp = Type.Integer({ description: 'Unix time in milliseconds.' });

/** `reportAs` in the options gives the field another name in errors, with `{i}` for its index. */
export const Text = (minLength: number, maxLength: number, options?: TStringOptions): TString =>
  Type.String({ minLength, maxLength, ...options });

/** The protocol wants two characters in a name, but one such as 林 can be a whole name. */
export const ShownName = (options?: TStringOptions): TString =>
  Text(1, 32, {
    isName: true,
    description: 'A single character must be a letter beyond ASCII.',
    ...options,
  });

/** As a list of types and not a union, so that a bad value gets one plain error. */
export function Nullable<Schema extends TSchema>(schema: Schema): TUnsafe<Static<Schema> | null> {
  const {
    type,
    enum: choices,
    title,
    ...rest
  } = schema as { type?: string; enum?: unknown[]; title?: string };
  return Type.Unsafe({
    ...rest,
    type: [type ?? 'string', 'null'],
    ...(choices && { enum: [...choices, null] }),
  });
}

/** In a request: may be left out or be null. In an edit, null clears unless the field says not. */
export const Maybe = <Schema extends TSchema>(
  schema: Schema,
): TOptional<TUnsafe<Static<Schema> | null>> => Type.Optional(Nullable(schema));
