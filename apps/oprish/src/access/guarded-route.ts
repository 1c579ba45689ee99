import { isLive, type ChannelAccess, type Identity, type SphereAccess } from '@eludris/chat';
import { lastEvent, type Attempt, type PreparedChange, type Queries, type Work } from '@eludris/db';
import type { Origin } from '@eludris/files';
import type { ApiRequest, Auth, JsonOf, ReplyOf, Route, RouteFacts, ValueOf } from '@eludris/http';
import { ApiError, IdSchema, outcomeUnknown, unauthorized, type Id } from '@eludris/todel';
import Type, { type TObject, type TSchema } from 'typebox';
import type { Context } from '../context';
import { ID_OR_NAME } from '../fields';
import type { Clearance, EarlyGuard } from './early-checks';
import { surveyCohorts, type Cohorts } from './escalation';

export type PathValues = Record<string, string | number | undefined>;

/** What a write's tools say of its request. */
export interface FromRequest {
  origin: Origin;
}

/** Finds what a route's path names, and refuses a caller who may not do this to it. */
export interface Guard<Access> {
  /** For the API documents. */
  needs: string;
  check(db: Queries, userId: Id | undefined, path: PathValues): Promise<Access>;
}

type NamesIn<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | NamesIn<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never;

/** A parameter whose name ends in `Id` is a number. `:sphere` and `:user` may also be names. */
type ParamsOf<Path> = { [Name in NamesIn<Path>]: Name extends `${string}Id` ? Id : string };

function paramsSchema(path: string): TObject {
  const names = path.match(/(?<=:)\w+/g) ?? [];
  const texts: Record<string, TSchema | undefined> = ID_OR_NAME;
  return Type.Object(
    Object.fromEntries(
      names.map((name) => [name, name.endsWith('Id') ? IdSchema : (texts[name] ?? Type.String())]),
    ),
  );
}

type GuardedRequest<Path, Query, Body, Mode, Access> = ApiRequest<
  ParamsOf<Path>,
  ValueOf<Query>,
  ValueOf<Body>
> & {
  userId: Mode extends 'optional' ? Id | undefined : Id;
  caller: Mode extends 'optional' ? unknown : Identity;
  access: Access;
};

type Facts<Path, Query, Body, Reply, Mode> = RouteFacts<Query, Body, Reply> & {
  path: Path;
  auth?: Mode;
};

const routeOf = (
  declaration: Facts<
    string,
    TObject | undefined,
    TSchema | undefined,
    TSchema | undefined,
    Auth
  > & { guard: { needs: string } },
  handler: Route<Context>['handler'],
): Route<Context> => ({
  auth: 'required',
  ...declaration,
  needs: declaration.guard.needs,
  params: paramsSchema(declaration.path),
  defersRules: true,
  handler,
});

/** The request as its handler gets it. A field's broken rule is reported after the guard's refusal. */
function admitted(request: ApiRequest, access: unknown): never {
  if (request.brokenRule) throw request.brokenRule;
  return { ...request, userId: request.caller?.userId, access } as never;
}

const runGuard = <Access>(guard: Guard<Access>, db: Queries, { caller, params }: ApiRequest) =>
  guard.check(db, caller?.userId, params as PathValues);

/** A route that sees one moment's data. A long reply is built after that, by a function that it returns. */
export const read = <
  Path extends string,
  Access,
  Query extends TObject | undefined = undefined,
  Body extends TSchema | undefined = undefined,
  Reply extends TSchema | undefined = undefined,
  Mode extends Auth = 'required',
>(
  declaration: Facts<Path, Query, Body, Reply, Mode> & {
    guard: Guard<Access>;
    handler(
      tools: { db: Queries } & Context,
      request: GuardedRequest<Path, Query, Body, Mode, Access>,
    ): ReplyOf<Reply> | LateReply<Reply> | Promise<LateReply<Reply>>;
  },
): Route<Context> =>
  routeOf(declaration, async (context, request) => {
    const reply: unknown = await context.database.snapshot(async (db) =>
      declaration.handler(
        { ...context, db },
        admitted(request, await runGuard(declaration.guard, db, request)),
      ),
    );
    return typeof reply === 'function' ? (reply as LateReply<TSchema>)(context.database.db) : reply;
  });

/** A reply that takes reading, and is therefore built once the turn or the snapshot is over. */
export type LateReply<Reply> = Reply extends TSchema
  ? (db: Queries) => Promise<JsonOf<Reply>>
  : never;

/** The change is stored, so a failure now must not pass for a 503, which says that it is not. */
function asUnknownOutcome(error: unknown): never {
  throw error instanceof ApiError && error.status === 503
    ? outcomeUnknown('database', error)
    : error;
}

const finished = (reply: unknown, db: Queries): unknown =>
  typeof reply === 'function' ? (reply as LateReply<TSchema>)(db).catch(asUnknownOutcome) : reply;

/**
 * A route that changes data: all of it or none, and its events only after the commit. Its guard
 * and its handler run in the turn, so they must do no work that grows with what is stored.
 */
export const write = <
  Path extends string,
  Access,
  Query extends TObject | undefined = undefined,
  Body extends TSchema | undefined = undefined,
  Reply extends TSchema | undefined = undefined,
  Mode extends Auth = 'required',
  Early = undefined,
>(
  declaration: Facts<Path, Query, Body, Reply, Mode> & {
    guard: Guard<Access>;
    /** For work that is too slow for the turn. The handler must confirm what that has read. */
    beforeTurn?(
      context: Context,
      request: GuardedRequest<Path, Query, Body, Mode, Access>,
    ): Promise<Early>;
    /** Whether the request changes permissions, for which the members are surveyed before the turn. */
    changesPermissions?: NoInfer<Access> extends SphereAccess
      ? (body: ValueOf<Body>) => boolean
      : never;
    handler(
      tools: Work & Context & FromRequest,
      request: GuardedRequest<Path, Query, Body, Mode, Access> & {
        survey: Cohorts | undefined;
        early: Early;
      },
    ): ReplyOf<Reply> | Promise<LateReply<Reply> | Awaited<ReplyOf<Reply>>>;
  },
): Route<Context> =>
  routeOf(declaration, async (context, request) => {
    const { db, transact } = context.database;
    const { guard, changesPermissions } = declaration;
    const survey = changesPermissions?.(request.body as ValueOf<Body>)
      ? await surveyCohorts(db, (await runGuard(guard, db, request)) as SphereAccess)
      : undefined;
    const early = await declaration.beforeTurn?.(
      context,
      admitted(request, await runGuard(guard, db, request)),
    );
    const reply: unknown = await transact(async (work) => {
      // It may have ended while the request waited for its turn.
      if (request.caller && !(await isLive(work.db, request.caller))) throw unauthorized();
      const access = await runGuard(guard, work.db, request);
      return declaration.handler(
        { ...context, ...work, origin: context.files.originOf(request.client) },
        admitted({ ...request, survey, early } as ApiRequest, access),
      );
    });
    return finished(reply, db);
  });

/** All of `writePrepared` but the route, for a handler that has work of its own to do around it. */
export async function transactGuarded<Access extends Clearance>(
  context: Context,
  { caller, params, client }: Pick<ApiRequest, 'caller' | 'params' | 'client'>,
  guard: EarlyGuard<Access>,
  prepareChange: (
    tools: { db: Queries } & Context & FromRequest,
    access: Access,
  ) => PreparedChange<unknown> | Promise<PreparedChange<unknown>>,
): Promise<unknown> {
  const { database, checks: memory } = context;
  const origin = context.files.originOf(client);
  async function prepare(db: Queries, attempt: Attempt): Promise<PreparedChange<unknown>> {
    try {
      const access = await guard.check({ db, attempt, memory }, caller, params as PathValues);
      const change = await prepareChange({ ...context, db, origin }, access);
      return { ...change, premises: [...access.premises, ...change.premises] };
    } catch (error) {
      // Only the turn confirms what is remembered, and a refusal never gets there.
      if (attempt === 'first' && error instanceof ApiError && error.status < 500)
        return prepare(db, 'again');
      throw error;
    }
  }
  return finished(await database.transactPrepared(prepare), database.db);
}

/**
 * A route that changes data and is called often. Its guard and its handler run before the turn,
 * and again if what they read has changed by then, so the handler must only read.
 */
export const writePrepared = <
  Path extends string,
  Access extends Clearance,
  Reply extends TSchema,
  Query extends TObject | undefined = undefined,
  Body extends TSchema | undefined = undefined,
  Mode extends Auth = 'required',
>(
  declaration: Facts<Path, Query, Body, Reply, Mode> & {
    guard: EarlyGuard<Access>;
    handler(
      tools: { db: Queries } & Context & FromRequest,
      request: GuardedRequest<Path, Query, Body, Mode, Access>,
    ):
      | PreparedChange<JsonOf<Reply> | LateReply<Reply>>
      | Promise<PreparedChange<JsonOf<Reply> | LateReply<Reply>>>;
  },
): Route<Context> =>
  routeOf({ ...declaration, confirmsSession: true }, (context, request) =>
    transactGuarded(context, request, declaration.guard, (tools, access) =>
      declaration.handler(tools, admitted(request, access)),
    ),
  );

/** As `transactGuarded`, for an ordinary guard. Its reads are not remembered, and also take no turn. */
export function transactChecked<Access extends ChannelAccess, Result>(
  { database }: Context,
  { caller, params }: { caller: Identity; params: PathValues },
  guard: Guard<Access>,
  prepareChange: (
    db: Queries,
    access: Access,
  ) => PreparedChange<Result> | Promise<PreparedChange<Result>>,
): Promise<Result> {
  return database.transactPrepared(async (db) => {
    const seq = await lastEvent(db);
    if (!(await isLive(db, caller))) throw unauthorized();
    const access = await guard.check(db, caller.userId, params);
    const change = await prepareChange(db, access);
    const subjects = [
      caller.sessionId,
      caller.userId,
      access.channel.sphere_id ?? access.channel.id,
    ];
    return { ...change, premises: [{ subjects, seq }, ...change.premises] };
  });
}
