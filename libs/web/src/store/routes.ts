/** Addresses on this copy's instance. */
import { address, pageUrl, routeOn } from './changes';
import { external, host } from './session';

export const currentRoute = (): string[] =>
  address().host === host ? address().route : ['elsewhere'];

export const route = (...parts: (string | number)[]): string => routeOn(host, ...parts);

/** With nothing, it leads to the user's friends. */
export function go(...parts: (string | number)[]): void {
  location.hash = parts.length === 0 ? '#/' : route(...parts);
}

export const postRoute = (sphereId: number, postId: number, commentId = postId): string =>
  route('p', sphereId, ...new Set([postId, commentId]));

/** For others. It leads to the instance itself, whichever home its reader has. */
export const shareable = (ownRoute: string): string =>
  external?.visit
    ? `${external.visit.url}/app${ownRoute.replace(/\/@[^/]+/, '')}`
    : pageUrl() + ownRoute;
