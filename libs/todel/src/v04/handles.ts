/** The names of instances, and of people across them. Clients load this, and none of the schemas. */

const MAX_HOST_LENGTH = 200;
const HOST = /^([a-z\d_-]+(\.[a-z\d_-]+)*|\[[\da-f:]+\])(:\d+)?$/;

/** The one spelling of an instance's name: its URL's host, with the port unless that is 443. */
export function readHost(typed: string): string | undefined {
  const text = typed.trim();
  const url = `https://${text}`;
  if (text.length > MAX_HOST_LENGTH || /[/\\?#@%\s]/.test(text) || !URL.canParse(url))
    return undefined;
  const host = new URL(url).host.replace(/\.(?=:|$)/, '');
  return HOST.test(host) && host.length <= MAX_HOST_LENGTH ? host : undefined;
}

/** Reads `name@host`, as people type it, with or without an `@` in front. */
export function readHandle(typed: string): { name: string; host: string } | undefined {
  const [, name, rest] =
    /^@?([\w-]{1,32})@(.+)$/.exec(typed.slice(0, 300).normalize('NFKC').trim()) ?? [];
  const host = rest && readHost(rest);
  return name && host ? { name: name.toLowerCase(), host } : undefined;
}

/** Where a visitor is from. */
export const homeOf = ({ handle }: { handle?: string | null }): string | undefined =>
  handle?.slice(handle.indexOf('@') + 1);

interface InstanceNames {
  host: string;
  first_host?: string;
}

/** Each name whose block covers an instance. Whoever has a domain has its subdomains and ports too. */
export const namesCovering = ({ host, first_host = host }: InstanceNames): string[] =>
  [...new Set([host, first_host].flatMap((own) => [own, own.replace(/:\d+$/, '')]))].flatMap(
    (own) => own.split('.').map((_, at, labels) => labels.slice(at).join('.')),
  );

/** The first of some blocked names that covers an instance. */
export function blockCovering(blocked: string[], instance: InstanceNames): string | undefined {
  const names = namesCovering(instance);
  return blocked.find((name) => names.includes(name));
}
