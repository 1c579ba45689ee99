/** What this browser keeps for the user who is logged in. Each thing has its own key, so tabs do not clash. */
import { client, instanceUrl } from './session';

const FORMAT = 1;

export const ownPrefix = (): string =>
  `eludris-${FORMAT} ${instanceUrl} ${client.state?.user.id ?? 'guest'} `;

/** Nothing removes it. A browser whose storage is full keeps it only until a reload. */
export function keep(name: string, value: unknown): void {
  try {
    if (value === undefined) localStorage.removeItem(ownPrefix() + name);
    else localStorage.setItem(ownPrefix() + name, JSON.stringify(value));
  } catch (error) {
    console.warn(`Could not keep ${name}`, error);
  }
}

export function kept(name: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(ownPrefix() + name) ?? '') as unknown;
  } catch {
    return undefined;
  }
}

export const keptNames = (start: string): string[] =>
  Object.keys(localStorage)
    .filter((key) => key.startsWith(ownPrefix() + start))
    .map((key) => key.slice(ownPrefix().length));
