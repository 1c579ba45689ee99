import type { Limit } from '@eludris/bus';
import type { ApiError } from '@eludris/todel';
import type { Request, Response } from 'express';
import type { Static, TObject, TSchema } from 'typebox';
import type { ClientAddress } from './client-address';
import type { Meter } from './meter';

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

type ValueOf<Schema> = Schema extends TSchema ? Static<Schema> : undefined;

/** A request that has passed its route's schemas. */
export interface ApiRequest<Params = unknown, Query = unknown, Body = unknown> {
  params: Params;
  query: Query;
  body: Body;
  client: ClientAddress;
  /** For a route whose bucket or cost depends on the request. It counts by address by default. */
  meter: (bucket: string, options?: { subject?: string; limit?: Limit }) => Meter;
  /** For routes that stream. */
  raw: { request: Request; response: Response };
}

export interface RouteDeclaration<Context, Params, Query, Body, Reply> {
  method: Method;
  path: string;
  summary: string;
  /** The rate limit that each request counts against. */
  bucket?: string;
  params?: Params;
  query?: Query;
  body?: Body;
  /** Without a schema the body is empty, unless the handler has streamed one. */
  response: { status: number; schema?: Reply };
  handler(
    context: Context,
    request: ApiRequest<ValueOf<Params>, ValueOf<Query>, ValueOf<Body>>,
  ): Reply extends TSchema ? Static<Reply> | Promise<Static<Reply>> : Promise<void>;
}

/** A declaration without its particular types, as the router sees it. */
export interface Route<Context> extends Omit<
  RouteDeclaration<Context, TObject, TObject, TSchema, TSchema>,
  'handler'
> {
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
  >(
    declaration: RouteDeclaration<Context, Params, Query, Body, Reply>,
  ): Route<Context> =>
    declaration;

/** One protocol version of one service. */
export interface Api<Context> {
  /** Empty for the root. */
  prefix: string;
  routes: Route<Context>[];
  limits: Record<string, Limit>;
  presentError(error: ApiError): unknown;
}
