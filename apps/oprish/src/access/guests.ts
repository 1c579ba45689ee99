import type { Route } from '@eludris/http';
import { unauthorized, type Sphere } from '@eludris/todel';

/** These show nothing of anyone, or only to someone who has a secret. */
const ALWAYS_OPEN = /^\/($|invites\/|webhooks\/)/;

/** A verified sphere's namespace works as an invite's code, and is no secret. */
const withoutNamespaces = <Context>(route: Route<Context>): Route<Context> => ({
  ...route,
  async handler(context, request) {
    const sphere = (await route.handler(context, request)) as Sphere;
    const { code } = request.params as { code: string };
    if (!request.caller && sphere.namespace === code.trim().toLowerCase()) throw unauthorized();
    return sphere;
  },
});

/** A route as an instance with `guest_browsing = false` has it. */
export function closedToGuests<Context>(route: Route<Context>): Route<Context> {
  if (route.name === 'getInvite') return withoutNamespaces(route);
  return route.auth === 'optional' && !ALWAYS_OPEN.test(route.path)
    ? { ...route, auth: 'required' }
    : route;
}
