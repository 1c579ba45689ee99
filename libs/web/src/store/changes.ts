import { useEffect, useReducer } from 'preact/hooks';

const listeners = new Set<() => void>();

/** The stores are changed in place. This draws the page again, once for any burst of changes. */
export function changed(): void {
  for (const listener of listeners) listener();
}

export function useChanges(): void {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    const listener = () => redraw(undefined);
    listeners.add(listener);
    listener();
    return () => listeners.delete(listener);
  }, [redraw]);
}

addEventListener('hashchange', changed);

/**
 * The parts of the address after `#/`, or on a host after `#/@<host>/`. A hash needs nothing of the
 * server, under any sub-path.
 */
export function readAddress(hash: string): { host: string | undefined; route: string[] } {
  const [first = '', ...rest] = hash.replace(/^#\/?/, '').split('/');
  return first.startsWith('@')
    ? { host: first.slice(1), route: rest }
    : { host: undefined, route: [first, ...rest] };
}

export const address = (): ReturnType<typeof readAddress> => readAddress(location.hash);

export const routeOn = (host: string | null | undefined, ...parts: (string | number)[]): string =>
  `#/${[...(host ? [`@${host}`] : []), ...parts].join('/')}`;

export const pageUrl = (): string => location.origin + location.pathname.replace(/\/+$/, '');

/** The menu, which on a phone covers the page. */
export const drawer = { isOpen: false };

export function setDrawer(isOpen: boolean): void {
  drawer.isOpen = isOpen;
  changed();
}

/** Gives a function that draws one component again, for changes that concern no other. */
export function useRedraw(): () => void {
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  return () => redraw(undefined);
}
