import { forbidden, type ApiError } from '@eludris/todel';
import type { Caller, Route } from './route';

export const confirmFirst = (): ApiError => forbidden('Confirm your e-mail address first');

/** Who counts as the caller of a route. An unconfirmed account is refused unless the route opts in. */
export function callerOf(
  { admitsUnconfirmed, auth, method }: Pick<Route<never>, 'admitsUnconfirmed' | 'auth' | 'method'>,
  caller: Caller | undefined,
): Caller | undefined {
  if (!caller?.isUnconfirmed || admitsUnconfirmed) return caller;
  // It may read what a guest may. Not so a write: a guest's upload is public.
  if (auth === 'optional' && method === 'GET') return undefined;
  throw confirmFirst();
}
