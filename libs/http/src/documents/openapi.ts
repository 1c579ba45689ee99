import type { ServiceName } from '@eludris/config';
import { RATE_LIMIT_HEADERS } from '../meter';
import type { Api, Route } from '../route';
import { introductionTo } from './introduction';
import { SchemaCollection, type Json } from './schemas';

const HEADER_MEANINGS = [
  "The window's length, in milliseconds.",
  'Requests allowed in one window.',
  "The window's start, in Unix milliseconds.",
  'Requests so far in this window.',
  'Bytes allowed in one window. 0 on reads.',
  'Bytes sent so far in this window.',
];

const ERRORS = {
  401: 'The token is missing or dead, or what the path names is out of your reach.',
  403: 'You lack a permission.',
  404: 'There is no such thing, or it is hidden from you.',
  422: 'A field breaks a rule.',
  429: 'A rate limit is used up.',
  default: 'Any other error. After a 503 nothing was done, and after a 504 that is not known.',
};

type AnyRoute = Route<never>;

const namesIn = (path: string): string[] => path.match(/(?<=:)\w+/g) ?? [];
const shapeOf = (path: string): string => path.replace(/:\w+/g, ':');

/** OpenAPI takes `/{bucket}` and `/{id}` for one path, so such twins share their parameters' names. */
function documentedNames({ path }: AnyRoute, all: AnyRoute[]): string[] {
  const twins = all
    .filter((other) => shapeOf(other.path) === shapeOf(path))
    .map((other) => namesIn(other.path));
  return namesIn(path).map((_, at) => [...new Set(twins.map((names) => names[at]))].join('_or_'));
}

/** A path holds only text, but a generated client must be let to pass the number that it was given. */
const asDocumented = ({ takesId, ...schema }: Json): Json =>
  takesId ? { ...schema, type: ['string', 'integer'] } : schema;

function parametersOf(route: AnyRoute, names: string[], schemas: SchemaCollection): Json[] {
  const required: readonly string[] = route.query?.required ?? [];
  return [
    ...namesIn(route.path).map((name, at) => ({
      name: names[at],
      in: 'path',
      required: true,
      schema: asDocumented(schemas.refer(route.params?.properties[name] ?? {})),
    })),
    ...Object.entries(route.query?.properties ?? {}).map(([name, schema]) => ({
      name,
      in: 'query',
      required: required.includes(name),
      schema: schemas.refer(schema),
    })),
    ...Object.entries(route.headers ?? {}).map(([name, description]) => ({
      name,
      in: 'header',
      description,
      schema: { type: 'string' },
    })),
  ];
}

function operationOf(
  api: Api<never>,
  route: AnyRoute,
  names: string[],
  schemas: SchemaCollection,
): Json {
  const { method, path, response, auth, needs, body, form } = route;
  const bucket = route.bucket ?? route.countsAs;
  const headerCount = api.limits[bucket ?? '']?.file_size_limit === undefined ? 4 : 6;
  const headers = Object.fromEntries(
    RATE_LIMIT_HEADERS.slice(0, bucket ? headerCount : 0).map((name) => [
      name,
      { $ref: `#/components/headers/${name}` },
    ]),
  );
  const json = (schema: object) => ({ 'application/json': { schema: schemas.refer(schema) } });
  const content = response.bytes ? { '*/*': {} } : response.schema && json(response.schema);
  const errors = [
    auth && 401,
    needs && 403,
    names.length > 0 && 404,
    (body ?? form ?? route.query ?? names[0]) && 422,
    bucket && 429,
    'default',
  ];
  const upload = form && { 'multipart/form-data': { schema: schemas.refer(form) } };

  return {
    operationId:
      route.name ??
      method.toLowerCase() + path.replace(/\W+(\w?)/g, (_, first: string) => first.toUpperCase()),
    summary: route.summary,
    description: [needs && `Needs ${needs}.`, bucket && `Counts against \`${bucket}\`.`]
      .filter(Boolean)
      .join(' '),
    'x-relayed': route.isRelayed || undefined,
    tags: route.tag ? [route.tag] : undefined,
    security: auth ? [{ token: [] }, ...(auth === 'optional' ? [{}] : [])] : [],
    parameters: parametersOf(route, names, schemas),
    requestBody: (body ?? form) && {
      required: 'required' in (body ?? form ?? {}),
      content: { ...(body && json(body)), ...upload },
    },
    responses: {
      [response.status]: { description: 'Success.', headers, content },
      ...(response.orEmpty && { 204: { description: 'Success, without a body.', headers } }),
      ...(response.ranges && {
        206: { description: 'The range that was asked for.', headers, content },
        304: { description: 'Not modified.' },
      }),
      ...Object.fromEntries(
        errors
          .filter(Boolean)
          .map((status) => [status, { $ref: `#/components/responses/${status || ''}` }]),
      ),
    },
  };
}

/** The OpenAPI 3.1 document of one protocol version of a service, from its route declarations. */
export function openApiDocument(service: ServiceName, serverUrl: string, api: Api<never>): Json {
  const schemas = new SchemaCollection();
  const paths: Record<string, Json> = {};
  for (const route of api.routes) {
    const names = documentedNames(route, api.routes);
    const unused = [...names];
    const path = route.path.replace(/:\w+/g, () => `{${unused.shift() ?? ''}}`);
    paths[path] = {
      ...paths[path],
      [route.method.toLowerCase()]: operationOf(api, route, names, schemas),
    };
  }

  const integerHeader = (description?: string) => ({ description, schema: { type: 'integer' } });
  const content = { 'application/json': { schema: schemas.refer(api.errorSchema) } };
  const retryAfter = { 'Retry-After': integerHeader('Seconds until the window ends.') };
  return {
    openapi: '3.1.0',
    info: {
      title: service.replace(/^./, (first) => first.toUpperCase()),
      version: api.version,
      description: introductionTo(service, api.prefix),
    },
    servers: [{ url: serverUrl.replace(/\/+$/, '') + api.prefix }],
    paths,
    components: {
      schemas: schemas.named,
      headers: Object.fromEntries(
        RATE_LIMIT_HEADERS.map((name, at) => [name, integerHeader(HEADER_MEANINGS[at])]),
      ),
      responses: Object.fromEntries(
        Object.entries(ERRORS).map(([status, description]) => [
          status,
          { description, content, headers: status === '429' ? retryAfter : undefined },
        ]),
      ),
      securitySchemes: {
        token: {
          type: 'apiKey',
          in: 'header',
          name: 'Authorization',
          description: 'A session token, with or without `Bearer`.',
        },
      },
    },
  };
}
