export type Json = Record<string, unknown>;

/** Collects the schemas that have a title, so that a document names each once. */
export class SchemaCollection {
  readonly named: Json = {};

  /** `suffix` keeps the models of two protocol versions apart in one document. */
  constructor(private readonly suffix = '') {}

  /** A copy as plain JSON Schema, in which titled schemas are references. */
  refer(schema: object): Json {
    return JSON.parse(JSON.stringify(schema), (_key, value: unknown) => {
      if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
      const { reportAs, isName, ...plain } = value as Json;
      if (typeof plain.title !== 'string') return plain;
      const name = plain.title + this.suffix;
      this.named[name] = plain;
      return { $ref: `#/components/schemas/${name}` };
    }) as Json;
  }
}
