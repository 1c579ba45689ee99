/** How a route of Revolt's runs ours. Those keep all their guards, rules and rate limits, so none is repeated here. */
import { isLive } from '@eludris/chat';
import {
  callerOf,
  chargeFor,
  checkBody,
  JsonStream,
  parseJson,
  readParams,
  readText,
  type Api,
  type ApiRequest,
  type Method,
  type Route,
  type ValueOf,
} from '@eludris/http';
import { present, requireId, type Facts } from '@eludris/revolt';
import { ApiError, invalid, notFound, validate, type Id } from '@eludris/todel';
import Type, { type TObject, type TSchema } from 'typebox';
import { missingPermission } from '../access';
import type { Context } from '../context';
import { maxBodyBytesOf } from '../fields';

const MAX_REPLY_BYTES = 16_000_000;
/** Every other part of a path is a ULID. */
const NO_IDS = ['code', 'emoji', 'file', 'upTo'];

/** `params` are added to those of the path. */
interface Input {
  params?: Record<string, string | number>;
  query?: object;
  body?: object;
}

export class Bridge {
  /** By the names that our routes give them. */
  readonly params: Record<string, string | number> = {};
  private paidBucket: string | undefined;

  constructor(
    readonly context: Context,
    readonly request: ApiRequest,
    private readonly own: Api<Context>,
    private readonly routes: Map<string | undefined, Route<Context>>,
  ) {
    for (const [name, text] of Object.entries(request.params as Record<string, string>)) {
      const isWord = NO_IDS.includes(name) || ['@me', 'default'].includes(text);
      this.params[name] = isWord ? text : requireId(text);
    }
    if (this.params.sphere !== undefined) this.params.sphereId = this.params.sphere;
  }

  get userId(): Id {
    return this.request.caller?.userId ?? -1;
  }

  /** Counts the request as one to this route, ahead of all other work. */
  async payFor(name: string): Promise<void> {
    const route = this.routeNamed(name);
    await chargeFor(route, this.own.limits, this.request, this.params);
    this.paidBucket = route.bucket;
  }

  /** Runs one of our routes, which counts against its rate limit unless that has just been paid. */
  async call<Reply = unknown>(name: string, input: Input = {}): Promise<Reply> {
    const route = this.routeNamed(name);
    if (route.bucket === this.paidBucket) this.paidBucket = undefined;
    else await chargeFor(route, this.own.limits, this.request, { ...this.params, ...input.params });
    return this.look(name, input);
  }

  /** The same without counting, for a read that only Revolt's shape of a request or a reply makes necessary. */
  async look<Reply>(name: string, { params, query = {}, body = {} }: Input = {}): Promise<Reply> {
    const route = this.routeNamed(name);
    const texts = Object.entries({ ...this.params, ...params }).map(([key, value]) => [
      key,
      `${value}`,
    ]);
    // As it would come over the wire, where no key is undefined.
    const sent = JSON.parse(JSON.stringify(body)) as unknown;
    const brokenRule = route.body && checkBody(route.body, sent);
    if (brokenRule && !route.defersRules) throw brokenRule;
    try {
      const reply = await route.handler(this.context, {
        ...this.request,
        caller: callerOf(route, this.request.caller),
        params:
          route.params &&
          readParams(route.params, Object.fromEntries(texts) as Record<string, string>),
        query: route.query && validate(route.query, query),
        body: sent,
        brokenRule,
      });
      return (reply instanceof JsonStream ? await gathered(reply) : reply) as Reply;
    } catch (error) {
      throw await this.explained(name, error);
    }
  }

  show<Shape>(build: (facts: Facts) => Shape): Promise<Shape> {
    return present(this.context.database.db, this.userId, build);
  }

  private routeNamed(name: string): Route<Context> {
    const route = this.routes.get(name);
    if (!route) throw new Error(`No route is named ${name}`);
    return route;
  }

  /** Under `/v0.4`, a 401 also stands for a hidden channel. A library would take that for a dead token. */
  private async explained(name: string, error: unknown): Promise<unknown> {
    const { caller } = this.request;
    if (!(error instanceof ApiError) || error.status !== 401 || !caller) return error;
    if (!(await isLive(this.context.database.db, caller))) return error;
    return name === 'deleteMember' ? missingPermission('KickMembers') : notFound();
  }
}

async function gathered({ pieces }: JsonStream<unknown>): Promise<unknown> {
  const held: Buffer[] = [];
  let size = 0;
  for await (const piece of pieces) {
    held.push(Buffer.from(piece));
    if ((size += Buffer.byteLength(piece)) > MAX_REPLY_BYTES)
      throw invalid(
        'limit',
        `The answer is over ${MAX_REPLY_BYTES} bytes. Ask for less at a time`,
        413,
      );
  }
  return JSON.parse(Buffer.concat(held).toString());
}

interface Declaration<Query, Body> {
  /** The route of ours that it stands for, and counts as. */
  as: string;
  /** Then a guest may call it, if they may call that. `always` is for what shows nothing of anyone. */
  isOpen?: true | 'always';
  query?: Query;
  body?: Body;
  /** Nothing makes a 204. */
  answer(bridge: Bridge, input: { query: ValueOf<Query>; body: ValueOf<Body> }): Promise<unknown>;
}

export type RevoltRoute = Declaration<TObject, TSchema> & { method: Method; path: string };

export const bridged = <
  Query extends TObject | undefined = undefined,
  Body extends TSchema | undefined = undefined,
>(
  line: `${Method} /${string}`,
  declaration: Declaration<Query, Body>,
): RevoltRoute => {
  const [method, path] = line.split(' ');
  return { method, path, ...declaration } as RevoltRoute;
};

/** For a route that is one of ours under another path, and answers 204. */
export const renamed = (line: `${Method} /${string}`, as: string): RevoltRoute =>
  bridged(line, { as, answer: async (bridge) => void (await bridge.call(as)) });

export function routesOver(own: Api<Context>, declarations: RevoltRoute[]): Route<Context>[] {
  const routes = new Map(own.routes.map((route) => [route.name, route]));
  return declarations.map((declaration) => {
    const { method, path, as, isOpen, query, body: schema } = declaration;
    const { auth, confirmsSession, admitsUnconfirmed } = routes.get(as) ?? {};
    const names = path.match(/(?<=:)\w+/g) ?? [];
    return {
      ...{ method, path, query, confirmsSession, admitsUnconfirmed, summary: '' },
      auth: isOpen === 'always' ? 'optional' : isOpen ? auth : 'required',
      params: Type.Object(Object.fromEntries(names.map((name) => [name, Type.String()]))),
      response: { status: 200, schema: Type.Unknown() },
      async handler(context, request) {
        const bridge = new Bridge(context, request, own, routes);
        await bridge.payFor(as);
        const text =
          schema && (await readText(request.raw.request, maxBodyBytesOf(context.config)));
        const body = schema && validate(schema, parseJson(text || '{}'));
        const reply = await declaration.answer(bridge, { query: request.query as never, body });
        const { response } = request.raw;
        if (reply === undefined && !response.headersSent) response.status(204).end();
        return reply;
      },
    };
  });
}
