import { existsSync, readFileSync } from 'node:fs';
import { ok, SNAPSHOTS, type TestInstance } from '@eludris/testing';

export interface Schema {
  $ref?: string;
  anyOf?: Schema[];
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  pattern?: string;
  format?: string;
  /** In a config key's schema, the name of a further check. */
  rule?: string;
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
  minLength?: number;
  maxLength?: number;
  minItems?: number;
  maxItems?: number;
  items?: Schema;
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, Schema>;
  required?: string[];
  description?: string;
  examples?: unknown[];
}

type Content = Record<string, { schema?: Schema }>;

export interface Operation {
  operationId: string;
  summary?: string;
  security: object[];
  parameters: { name: string; in: string; required?: boolean; schema: Schema }[];
  requestBody?: { required: boolean; content: Content };
  responses: Record<string, { content?: Content; headers?: object }>;
}

/** An OpenAPI or an AsyncAPI document, as far as these tools read it. */
export interface ApiDocument {
  paths?: Record<string, Record<string, Operation>>;
  channels?: Record<string, { messages: Record<string, { payload: Schema }> }>;
  operations?: Record<string, { action: string; messages: { $ref: string }[] }>;
  components: { schemas: Record<string, Schema> };
}

export const SOURCES = {
  'oprish-0.3': ['oprish', '/openapi.json'],
  'oprish-0.4': ['oprish', '/v0.4/openapi.json'],
  'effis-0.3': ['effis', '/openapi.json'],
  'effis-0.4': ['effis', '/v0.4/openapi.json'],
  pandemonium: ['pandemonium', '/asyncapi.json'],
} as const;

export type DocumentName = keyof typeof SOURCES;
export const NAMES = Object.keys(SOURCES) as DocumentName[];

/** Makes a test instance advertise what a default one does. */
export const DEFAULT_URLS = {
  oprish: { url: 'http://127.0.0.1:7159' },
  pandemonium: { url: 'ws://127.0.0.1:7160' },
  effis: { url: 'http://127.0.0.1:7161' },
};

export const snapshotPath = (name: DocumentName): string => `${SNAPSHOTS}/${name}.json`;

export const snapshotOf = (name: DocumentName): ApiDocument | undefined =>
  existsSync(snapshotPath(name))
    ? (JSON.parse(readFileSync(snapshotPath(name), 'utf8')) as ApiDocument)
    : undefined;

export function servedBy(instance: TestInstance, name: DocumentName): Promise<ApiDocument> {
  const [service, path] = SOURCES[name];
  return ok(instance[service].get(path));
}

export const resolved = (document: ApiDocument, schema: Schema): Schema =>
  document.components.schemas[schema.$ref?.split('/').at(-1) ?? ''] ?? schema;

/** The alternatives of a schema, each with a single type. */
export function variantsOf(document: ApiDocument, schema: Schema): Schema[] {
  const plain = resolved(document, schema);
  if (Array.isArray(plain.type)) return plain.type.map((type) => ({ ...plain, type }));
  return plain.anyOf?.flatMap((variant) => variantsOf(document, variant)) ?? [plain];
}

export const operationsOf = (
  document: ApiDocument,
): (Operation & { method: string; path: string })[] =>
  Object.entries(document.paths ?? {}).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      path,
    })),
  );
