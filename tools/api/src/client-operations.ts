// Writes the client library's calls from Oprish's OpenAPI document, and so from its routes.
import { readdirSync, readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { operationsOf, resolved, type ApiDocument, type Operation, type Schema } from './documents';

export const OPERATIONS_FILE = 'libs/client/src/operations.ts';

const MODELS_FOLDER = 'libs/todel/src/v04';
const JSON_TYPE = 'application/json';

/** Whoever holds a webhook's URL posts to it, without a client or a token. */
const NOT_FOR_CLIENTS = ['executeWebhook', 'executeSlackWebhook', 'executeGitHubWebhook'];

/** A title names a schema. Todel need not export a type for each. */
const modelNames = (): string[] =>
  readdirSync(MODELS_FOLDER)
    .filter((name) => name.endsWith('.ts'))
    .flatMap(
      (name) =>
        readFileSync(`${MODELS_FOLDER}/${name}`, 'utf8').match(/(?<=^export type )\w+/gm) ?? [],
    );

const comment = (text?: string): string =>
  text ? `\n/** ${text.replaceAll('*/', '*\\/')} */\n` : '';

const field = (name: string, isRequired: boolean, type: string, description?: string): string =>
  `${comment(description)}${JSON.stringify(name)}${isRequired ? '' : '?'}: ${type};`;

const successesOf = ({ responses }: Operation) =>
  Object.entries(responses)
    .filter(([status]) => status.startsWith('2'))
    .map(([, { content }]) => content);

class TypeWriter {
  private readonly models = modelNames();

  constructor(private readonly document: ApiDocument) {}

  call(operation: Operation): string {
    const body = operation.requestBody?.content[JSON_TYPE]?.schema;
    const parameters = operation.parameters.filter((each) => each.in !== 'header');
    const fields = parameters.map(({ name, in: place, required = false, schema }) => {
      // The client writes a number out, so any text in a path may be one.
      const type =
        place === 'path' && schema.type === 'string' ? 'number | string' : this.type(schema);
      return field(name, required, type, schema.description);
    });
    if (body) fields.push(field('body', true, this.type(body)));
    const isOptional = !body && !parameters.some(({ required }) => required);
    const input = `input${isOptional ? '?' : ''}: ${fields.length > 0 ? `{${fields.join('')}}` : 'object'}`;
    const replies = successesOf(operation).map((content) => {
      const schema = content?.[JSON_TYPE]?.schema;
      return schema ? this.type(schema) : 'undefined';
    });
    const type = `(${input}) => Promise<${replies.join(' | ')}>`;
    return field(operation.operationId, true, type, operation.summary);
  }

  private type(schema: Schema): string {
    const name = schema.$ref?.split('/').at(-1);
    if (name)
      return this.models.includes(name) ? `t.${name}` : this.type(resolved(this.document, schema));
    const values = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
    if (values) return values.map((value) => JSON.stringify(value)).join(' | ');
    if (schema.anyOf) return schema.anyOf.map((each) => this.type(each)).join(' | ');
    if (Array.isArray(schema.type))
      return schema.type.map((type) => this.type({ ...schema, type })).join(' | ');
    switch (schema.type) {
      case 'integer':
        return 'number';
      case 'array':
        return `(${this.type(schema.items ?? {})})[]`;
      case 'object':
        return this.object(schema);
      default:
        return schema.type ?? 'unknown';
    }
  }

  private object({ properties, required = [], patternProperties = {} }: Schema): string {
    if (!properties)
      return `Record<string, ${this.type(Object.values(patternProperties)[0] ?? {})}>`;
    const fields = Object.entries(properties).map(([name, schema]) =>
      field(name, required.includes(name), this.type(schema), schema.description),
    );
    return `{${fields.join('')}}`;
  }
}

/** The text of `OPERATIONS_FILE`. A route that answers with a file has a URL, and no call. */
export async function clientOperations(document: ApiDocument): Promise<string> {
  const writer = new TypeWriter(document);
  const operations = operationsOf(document).filter(
    (operation) =>
      !NOT_FOR_CLIENTS.includes(operation.operationId) &&
      successesOf(operation).every((content) => !content || JSON_TYPE in content),
  );
  const routes = operations.map(
    ({ operationId, method, path }) => `${operationId}: ${JSON.stringify({ method, path })}`,
  );
  const text = `// Written by \`npm run api:snapshot\` from Oprish's route declarations. Do not edit.
    import type * as t from '@eludris/todel';

    /** One method for each route. Its argument holds the path's and the query's values, and \`body\`. */
    export type Api = {${operations.map((each) => writer.call(each)).join('')}};

    export const OPERATIONS: Record<keyof Api, { method: string; path: string }> = {
      ${routes.join(',\n')}
    };`;
  return format(text, { ...(await resolveConfig(OPERATIONS_FILE)), parser: 'typescript' });
}
