/** What this browser keeps for the user who is logged in. Each thing has its own key, so tabs do not clash. */
import { home, instanceUrl } from './home';

const FORMAT = 1;

export interface Shelf {
  ownPrefix: () => string;
  /** Nothing removes it. A browser whose storage is full keeps it only until a reload. */
  keep: (name: string, value: unknown) => void;
  kept: (name: string) => unknown;
  keptNames: (start: string) => string[];
}

/** Without a host it is the home's. */
export function shelfFor(host?: string): Shelf {
  const ownPrefix = () =>
    `eludris-${FORMAT} ${instanceUrl} ${home.state?.user.id ?? 'guest'} ${host ? `@${host} ` : ''}`;
  return {
    ownPrefix,
    keep(name, value) {
      try {
        if (value === undefined) localStorage.removeItem(ownPrefix() + name);
        else localStorage.setItem(ownPrefix() + name, JSON.stringify(value));
      } catch (error) {
        console.warn(`Could not keep ${name}`, error);
      }
    },
    kept(name) {
      try {
        return JSON.parse(localStorage.getItem(ownPrefix() + name) ?? '') as unknown;
      } catch {
        return undefined;
      }
    },
    keptNames: (start) =>
      Object.keys(localStorage)
        .filter((key) => key.startsWith(ownPrefix() + start))
        .map((key) => key.slice(ownPrefix().length)),
  };
}
