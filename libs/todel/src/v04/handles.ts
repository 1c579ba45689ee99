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

/** The first of some blocked names that covers an instance. Whoever has a domain has its subdomains and ports too. */
export function blockCovering(
  blocked: string[],
  { host, first_host = host }: { host: string; first_host?: string },
): string | undefined {
  const names = [host, first_host].flatMap((own) => [`.${own}`, `.${own.replace(/:\d+$/, '')}`]);
  return blocked.find((name) => names.some((own) => own.endsWith(`.${name}`)));
}
