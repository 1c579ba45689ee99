import type { Limiter } from '@eludris/bus';
import type { Logger } from '@eludris/config';
import { ApiError, invalid, notFound, serverError, unauthorized } from '@eludris/todel';
import {
  Router,
  type NextFunction,
  type Request,
  type RequestHandler,
  type Response,
} from 'express';
import type { TSchema } from 'typebox';
import type { AddressReader } from './client-address';
import { checkBody, parseJson, readText } from './json-body';
import { JsonStream, streamJson } from './json-stream';
import { Meter } from './meter';
import { readParams, readQuery } from './parameters';
import { sendJson } from './respond';
import type { Api, ApiRequest, Arrival, LazyApi, Method, Route } from './route';
import { callerOf } from './unconfirmed';
import { splitUrl } from './url';

export interface RouterOptions<Context> {
  context: Context;
  limiter: Limiter;
  readAddress: AddressReader;
  maxBodyBytes: number;
  log: Logger;
}

function readBody(schema: TSchema, text: string) {
  const body = text === '' && !('required' in schema) ? {} : parseJson(text);
  return { body, brokenRule: checkBody(schema, body) };
}

async function arrivalByToken<Context>(
  { readAddress }: RouterOptions<Context>,
  api: Api<Context>,
  route: Route<Context>,
  request: Request,
): Promise<Arrival> {
  const token =
    route.auth &&
    (api.tokenIn?.(request) ?? request.headers.authorization?.replace(/^Bearer +/i, ''));
  return {
    caller: token ? callerOf(route, await api.authenticate?.(token, route)) : undefined,
    client: readAddress(request),
    readText: (maxBytes) => readText(request, maxBytes),
  };
}

type Limited = Pick<Route<never>, 'bucket' | 'per'>;
type Asker = Pick<ApiRequest, 'caller' | 'client'>;

const subjectOf = ({ per }: Limited, { caller, client }: Asker): string =>
  caller && per !== 'address' ? `${caller.userId}` : client.network;

/** Counts one request against a route's own limit. */
export async function chargeFor(
  route: Limited,
  limits: Api<never>['limits'],
  request: Asker & Pick<ApiRequest, 'meter'>,
  params: Record<string, unknown>,
): Promise<void> {
  if (!route.bucket) return;
  const [self, guestBucket] = [subjectOf(route, request), `guest_${route.bucket}`];
  const bucket = !request.caller && guestBucket in limits ? guestBucket : route.bucket;
  const subject = route.per === 'channel' ? `${self}:${Number(params.channelId)}` : self;
  await request.meter(bucket, { subject }).charge({ requests: 1 });
}

async function answer<Context>(
  options: RouterOptions<Context>,
  api: Api<Context>,
  route: Route<Context>,
  request: Request,
  response: Response,
): Promise<void> {
  const { context, limiter, maxBodyBytes } = options;
  const arrival = await (api.envelope?.open(route, request) ??
    arrivalByToken(options, api, route, request));
  const { caller, client } = arrival;
  if (route.auth === 'required' && !caller) throw unauthorized();
  const params = route.params && readParams(route.params, request.params);

  const self = subjectOf(route, arrival);
  const meter: ApiRequest['meter'] = (bucket, options = {}) => {
    const { subject = self, limit = api.limits[bucket], quiet } = options;
    if (!limit) throw new Error(`No rate limit is named ${bucket}`);
    return new Meter(
      options.limiter ?? limiter,
      response,
      { subject, bucket, limit, quiet },
      api.limitHeaders,
    );
  };
  // Before the body is read, so that a flood costs little.
  if (route.bucket) await chargeFor(route, api.limits, { caller, client, meter }, request.params);

  const query = route.query && readQuery(route.query, splitUrl(request.url).search);
  const { body, brokenRule } =
    route.body && !route.readsBody
      ? readBody(route.body, await arrival.readText(maxBodyBytes))
      : {};
  if (brokenRule && !route.defersRules) throw brokenRule;
  const raw = { request, response };
  const reply = await route.handler(context, {
    params,
    query,
    body,
    brokenRule,
    caller,
    client,
    meter,
    raw,
  });

  if (response.headersSent) return;
  if (api.envelope)
    await api.envelope.send(response, route.response.status, route.response.schema && reply);
  else if (reply instanceof JsonStream) await streamJson(response, route.response.status, reply);
  else if (route.response.schema) sendJson(response, route.response.status, reply);
  else response.status(route.response.status).end();
}

function toApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  // Express throws this for a path parameter such as `%zz`.
  if (error instanceof URIError) return invalid('path', 'The path has a broken %-escape', 400);
  return serverError(error);
}

const firstSegment = (path: string): string => path.split('/', 2)[1] ?? '';

/** Express tries routes one by one, so it is given only those that can match a path's first segment. */
function dispatcher<Context>(options: RouterOptions<Context>, api: Api<Context>): RequestHandler {
  function routerFor(segment?: string): Router {
    const router = Router({ caseSensitive: true });
    for (const route of api.routes) {
      const own = firstSegment(route.path);
      if (own !== segment && !/[:*{]/.test(own)) continue;
      router[route.method.toLowerCase() as Lowercase<Method>](route.path, (request, response) =>
        answer(options, api, route, request, response),
      );
    }
    return router;
  }
  const segments = new Set(api.routes.map(({ path }) => firstSegment(path)));
  const routers = new Map([...segments].map((segment) => [segment, routerFor(segment)]));
  const others = routerFor();
  return (request, response, next) =>
    (routers.get(firstSegment(request.path)) ?? others)(request, response, next);
}

/** Serves one protocol version, and answers every failure under it in that version's shape. */
export function createRouter<Context>(options: RouterOptions<Context>, api: Api<Context>): Router {
  const router = Router().use(dispatcher(options, api));
  router.use((request, _response, next) => next(api.unknownPath?.(request) ?? notFound()));

  // Express knows an error handler by its four parameters.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  router.use((thrown: unknown, request: Request, response: Response, _next: NextFunction) => {
    const error = toApiError(thrown);
    if (error.status >= 500) {
      // The pattern, as the path and the query can hold secrets.
      const path = api.prefix + ((request.route as { path: string } | undefined)?.path ?? '');
      options.log.error({ err: error.cause ?? error }, `${request.method} ${path} failed`);
    }
    if (response.headersSent) return void response.destroy();
    if (error.problem.type === 'RATE_LIMITED') {
      response.setHeader('Retry-After', Math.ceil(error.problem.retryAfterMs / 1000));
    }
    if (api.envelope) return api.envelope.send(response, error.status, api.presentError(error));
    sendJson(response, api.statusOf?.(error) ?? error.status, api.presentError(error));
  });
  return router;
}

export function lazyRouter<Context>(
  options: RouterOptions<Context>,
  api: LazyApi<Context>,
): RequestHandler {
  let loading: Promise<Router> | undefined;
  return async (request, response, next) => {
    loading ??= api.load().then((loaded) => createRouter(options, loaded));
    (await loading)(request, response, next);
  };
}
