import type { Route } from '@eludris/http';

/** These show nothing of anyone, or only to someone who has a secret. */
const ALWAYS_OPEN = /^\/($|invites\/|webhooks\/)/;

/** A route as an instance with `guest_browsing = false` has it. */
export const closedToGuests = <Context>(route: Route<Context>): Route<Context> =>
  route.auth === 'optional' && !ALWAYS_OPEN.test(route.path)
    ? { ...route, auth: 'required' }
    : route;
