/** Something that the operator can put right. The command prints its message and no stack. */
export class SetupError extends Error {}

/** A connection URL that is safe to print. */
export function withoutPassword(url: string): string {
  const { protocol, username, host, pathname } = new URL(url);
  return `${protocol}//${username && `${username}@`}${host}${pathname}`;
}
