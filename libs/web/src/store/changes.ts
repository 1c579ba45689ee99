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

/** The parts of the address after `#/`. A hash needs nothing of the server, under any sub-path. */
export const currentRoute = (): string[] => location.hash.replace(/^#\/?/, '').split('/');

export function go(...parts: (string | number)[]): void {
  location.hash = `#/${parts.join('/')}`;
}

export const postRoute = (sphereId: number, postId: number, commentId = postId): string =>
  `#/p/${sphereId}/${postId}${commentId === postId ? '' : `/${commentId}`}`;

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
