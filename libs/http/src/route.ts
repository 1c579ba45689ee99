import type { Limit, Limiter } from '@eludris/bus';
import type { ApiError, Id } from '@eludris/todel';
import type { Request, Response } from 'express';
import type { Static, TObject, TSchema } from 'typebox';
import type { ClientAddress } from './client-address';
import type { JsonStream } from './json-stream';
import type { LimitHeaders, Meter } from './meter';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** With `optional`, a bad token makes the caller a guest. */
export type Auth = 'required' | 'optional' | undefined;

export interface Caller {
  userId: Id;
  sessionId: Id;
  /** Only a route with `admitsUnconfirmed` gets such a caller. */
  isUnconfirmed?: true;
}

export type ValueOf<Schema> = Schema extends TSchema ? Static<Schema> : undefined;
export type JsonOf<Schema extends TSchema> = Static<Schema> | JsonStream<Static<Schema>>;
export type ReplyOf<Schema> = Schema extends TSchema
  ? JsonOf<Schema> | Promise<JsonOf<Schema>>
  : Promise<void>;

export interface MeterOptions {
  /** By default the user, or the address of a guest. */
  subject?: string;
  limit?: Limit;
  limiter?: Limiter;
  /** For a second limit on one request: its headers are shown only if it refuses. */
  quiet?: boolean;
}

/** A request that has passed its route's schemas. */
export interface ApiRequest<
  Params = unknown,
  Query = unknown,
  Body = unknown,
  Mode extends Auth = Auth,
> {
  params: Params;
  query: Query;
  body: Body;
  caller: Mode extends 'required' ? Caller : Caller | undefined;
  client: ClientAddress;
  /** The first rule of a field that the body breaks, for a route with `defersRules` to throw. */
  brokenRule: ApiError | undefined;
  /** For a route whose bucket or cost depends on the request. */
  meter: (bucket: string, options?: MeterOptions) => Meter;
  /** For routes that stream. */
  raw: { request: Request; response: Response };
}

/** All of a route but what it does. The router and the API documents both work from this. */
export interface RouteFacts<Query, Body, Reply> {
  method: Method;
  path: string;
  summary: string;
  /** The rate limit that each request counts against. Guests use `guest_<bucket>` if there is one. */
  bucket?: string;
  /** For the documents: the limit that the handler counts against by itself. */
  countsAs?: string;
  /** What the bucket counts by, if not by user. */
  per?: 'address' | 'channel';
  /** The handler itself confirms that the session is alive, so the router need not look it up. */
  confirmsSession?: boolean;
  /** An account may call it before it has confirmed its address. Every other route refuses one. */
  admitsUnconfirmed?: boolean;
  /** Request headers that it reads, with what each is for. */
  headers?: Record<string, string>;
  query?: Query;
  body?: Body;
  /** The handler reads and checks `body` by itself, as it comes in more than one form. */
  readsBody?: true;
  /** A multipart form, which the handler streams by itself. */
  form?: TObject;
  /** The body is JSON with a schema, `bytes` that the handler streams, or else empty. `orEmpty` is a 204 besides. */
  response: { status: number; schema?: Reply; bytes?: true; orEmpty?: true; ranges?: true };
}

export interface RouteDeclaration<
  Context,
  Params,
  Query,
  Body,
  Reply,
  Mode extends Auth,
> extends RouteFacts<Query, Body, Reply> {
  auth?: Mode;
  params?: Params;
  /** The protocol reports a missing permission ahead of a field that is too long. */
  defersRules?: boolean;
  handler(
    context: Context,
    request: ApiRequest<ValueOf<Params>, ValueOf<Query>, ValueOf<Body>, Mode>,
  ): ReplyOf<Reply>;
}

/** A declaration without its particular types, as the router sees it. */
export interface Route<Context> extends Omit<
  RouteDeclaration<Context, TObject, TObject, TSchema, TSchema, Auth>,
  'handler'
> {
  /** For the API documents: an operation ID, a heading, and the permission that it takes. */
  name?: string;
  tag?: string;
  needs?: string;
  /** Whether it can be called on another instance, under `/external/<host>`. */
  isRelayed?: boolean;
  handler(context: Context, request: ApiRequest): unknown;
}

/** Gives an app its `route` function, which types a handler from the schemas beside it. */
export const routeFactory =
  <Context>() =>
  <
    Params extends TObject | undefined = undefined,
    Query extends TObject | undefined = undefined,
    Body extends TSchema | undefined = undefined,
    Reply extends TSchema | undefined = undefined,
    Mode extends Auth = undefined,
  >(
    declaration: RouteDeclaration<Context, Params, Query, Body, Reply, Mode>,
  ): Route<Context> =>
    declaration;

/** Who a request is from, and its body. */
export interface Arrival {
  caller: Caller | undefined;
  client: ClientAddress;
  readText(maxBytes: number): Promise<string>;
}

/** For requests that are signed, and whose replies are: in place of a token, an address and plain JSON. */
export interface Envelope<Context> {
  open(route: Route<Context>, request: Request): Promise<Arrival>;
  send(response: Response, status: number, reply: unknown): Promise<void>;
}

/** One protocol version of one service. */
export interface Api<Context> {
  /** Empty for the root. */
  prefix: string;
  version: string;
  errorSchema: TSchema;
  routes: Route<Context>[];
  limits: Record<string, Limit>;
  /** Routes that mirror others have no API document of their own. */
  isMirror?: true;
  /** By default a plain 404. */
  unknownPath?: (request: Request) => ApiError;
  envelope?: Envelope<Context>;
  presentError(error: ApiError): unknown;
  /** For a dialect that has other statuses, rate-limit headers or a token elsewhere than in `Authorization`. */
  statusOf?(error: ApiError): number;
  limitHeaders?: LimitHeaders;
  tokenIn?(request: Request): string | undefined;
  /** Says whose token this is, if it is a live one. */
  authenticate?(token: string, route: Route<Context>): Promise<Caller | undefined>;
}

/** An `Api` whose code is loaded by the first request under its prefix. */
export interface LazyApi<Context> {
  prefix: string;
  load(): Promise<Api<Context>>;
}
