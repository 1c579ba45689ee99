/** Anyone with an account may read a public forum. For a peer's user, that peer's word is enough. */
import type { Route } from '@eludris/http';
import type { Context } from '../context';

export const READS_FORUM = /^(getPosts?|getComments?|getTags|searchPosts)$/;

/** No account has this ID, so it is a member of nothing and has no votes. */
const NOBODY = { userId: -1, sessionId: -1 };

/** A route as peers get it. */
export const openToReaders = (route: Route<Context>): Route<Context> =>
  READS_FORUM.test(route.name ?? '')
    ? {
        ...route,
        auth: 'optional',
        handler: (context, request) =>
          route.handler(context, { ...request, caller: request.caller ?? NOBODY }),
      }
    : route;
