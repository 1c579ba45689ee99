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
document.addEventListener('visibilitychange', changed);

/** The parts of the address after `#/`. A hash needs nothing of the server, under any sub-path. */
export const currentRoute = (): string[] => location.hash.replace(/^#\/?/, '').split('/');

export function go(...parts: (string | number)[]): void {
  location.hash = `#/${parts.join('/')}`;
}
