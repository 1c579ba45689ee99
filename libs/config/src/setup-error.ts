/** Something that the operator can put right. The command prints its message and no stack. */
export class SetupError extends Error {
  /** Only these are printed on lines of their own. A line break within one is escaped. */
  readonly lines: string[];

  constructor(message: string | string[], options?: ErrorOptions) {
    const lines = [message].flat();
    super(lines.join('\n'), options);
    this.lines = lines;
  }
}

/** A connection URL that is safe to print. */
export function withoutPassword(url: string): string {
  const { protocol, username, host, pathname } = new URL(url);
  return `${protocol}//${username && `${username}@`}${host}${pathname}`;
}
