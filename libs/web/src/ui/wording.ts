import { EludrisError } from '@eludris/client';

/** What to say for a status, where the server's own words would not fit the form. */
export type Wording = Record<number, string>;

export function plainWords(error: unknown, wording: Wording = {}): string {
  if (!(error instanceof EludrisError))
    return error instanceof Error ? error.message : 'Something went wrong.';
  const seconds = Math.ceil((error.response?.retry_after ?? 0) / 1000);
  if (error.status === 429)
    return `${error.response?.info ?? 'That was too much at once'}. Try again in ${seconds} s.`;
  return wording[error.status] ?? `${error.message.replace(/^./, (first) => first.toUpperCase())}.`;
}
