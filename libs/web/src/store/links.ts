/** Links into the web client of any instance, as people paste and send them. */
import { pageUrl, readAddress, routeOn } from './changes';
import { home, session } from './home';

interface Invitation {
  /** The web client that the link opens. */
  page: string;
  code: string;
  /** Of an encrypted sphere. It must not reach any server. */
  secret: string | undefined;
}

export function readInvite(link: string): Invitation | undefined {
  const [, page = '', code, secret] =
    /^([^#]*?)\/*#\/invite\/([\w-]+)(?:\/([\w.-]*[\w-]))?/.exec(link) ?? [];
  return code ? { page, code, secret } : undefined;
}

/** Opens it as an invite to this instance. */
export const ownInviteRoute = ({ code, secret }: Invitation): string =>
  routeOn(undefined, 'invite', code, ...(secret ? [secret] : []));

/** Undefined where this instance does not federate, and so cannot follow an invite to another. */
export function routeToInvite(link: string, invite: Invitation): string | undefined {
  if (invite.page === pageUrl()) return ownInviteRoute(invite);
  return session.info?.federation && routeOn(undefined, 'join', encodeURIComponent(link));
}

/** For a link that this app can follow by itself, such as a message's, the address that it has here. */
export function routeIn(url: string): string | undefined {
  const [, page = '', hash = ''] = /^([^#]*?)\/*(#\/.*)$/.exec(url) ?? [];
  if (page !== pageUrl() && !/^https?:.*\/app$/.test(page)) return undefined;
  const invite = readInvite(url);
  if (invite) return routeToInvite(url, invite);

  const { host, route } = readAddress(hash);
  if (!/^[cp](\/\d+)+$/.test(route.join('/'))) return undefined;
  // A visitor's address bar names the host, whichever home they have.
  if (host ? host === session.info?.federation : page === pageUrl())
    return routeOn(undefined, ...route);
  const visit = home.state?.visits?.find((each) =>
    host ? each.instance === host : `${each.url}/app` === page,
  );
  return visit && routeOn(visit.instance, ...route);
}
