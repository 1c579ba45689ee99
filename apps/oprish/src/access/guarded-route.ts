import type { Queries, Work } from '@eludris/db';
import type { ApiRequest, Auth, ReplyOf, Route, RouteFacts, ValueOf } from '@eludris/http';
import { IdSchema, type Id } from '@eludris/todel';
import Type, { type TObject, type TSchema } from 'typebox';
import type { Context } from '../context';

export type PathValues = Record<string, string | number | undefined>;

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
  return Type.Object(
    Object.fromEntries(names.map((name) => [name, name.endsWith('Id') ? IdSchema : Type.String()])),
  );
}

type GuardedRequest<Path, Query, Body, Mode, Access> = ApiRequest<
  ParamsOf<Path>,
  ValueOf<Query>,
  ValueOf<Body>
> & {
  userId: Mode extends 'optional' ? Id | undefined : Id;
  access: Access;
};

type Run<Tools> = <Result>(
  context: Context,
  job: (tools: Tools) => Promise<Result>,
) => Promise<Result>;

/** Routes made this way cannot leave out their guard, which runs in the handler's own transaction. */
const guardedRoutes =
  <Tools extends { db: Queries }>(run: Run<Tools>) =>
  <
    Path extends string,
    Access,
    Query extends TObject | undefined = undefined,
    Body extends TSchema | undefined = undefined,
    Reply extends TSchema | undefined = undefined,
    Mode extends Auth = 'required',
  >(
    declaration: RouteFacts<Query, Body, Reply> & {
      path: Path;
      auth?: Mode;
      guard: Guard<Access>;
      handler(
        tools: Tools & Context,
        request: GuardedRequest<Path, Query, Body, Mode, Access>,
      ): ReplyOf<Reply>;
    },
  ): Route<Context> => ({
    auth: 'required',
    ...declaration,
    needs: declaration.guard.needs,
    params: paramsSchema(declaration.path),
    defersRules: true,
    handler: (context, request) =>
      run(context, async (tools) => {
        const userId = request.caller?.userId;
        const access = await declaration.guard.check(
          tools.db,
          userId,
          request.params as PathValues,
        );
        if (request.brokenRule) throw request.brokenRule;
        const guarded = { ...request, userId, access } as GuardedRequest<
          Path,
          Query,
          Body,
          Mode,
          Access
        >;
        return declaration.handler({ ...context, ...tools }, guarded);
      }),
  });

/** A route that sees one moment's data. */
export const read = guardedRoutes<{ db: Queries }>(({ database }, job) =>
  database.snapshot((db) => job({ db })),
);

/** A route that changes data: all of it or none, and its events only after the commit. */
export const write = guardedRoutes<Work>(({ database }, job) => database.transact(job));
