/** Leads to the settings for the user's key, and back once the user has done what they came for. */
import type { OwnKeyStatus } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';

/** In the tab's storage, as it must outlast a reload, and each host has its own copy of the modules. */
const CAME_FROM = 'eludris-came-from';

export const KeySettingsLink = (props: {
  class?: string;
  children: ComponentChildren;
}): JSX.Element => (
  <a
    {...props}
    href="#/settings/encryption"
    onClick={() => sessionStorage.setItem(CAME_FROM, location.hash || '#/')}
  />
);

const needsKeyOrCode = ({ state, newRecoveryCode }: OwnKeyStatus): boolean =>
  state !== 'trusted' || !!newRecoveryCode;

export const isAskedToPair = ({ sessions }: OwnKeyStatus): boolean =>
  sessions.some(({ pairing_key }) => pairing_key);

export function useWayBack(own: OwnKeyStatus | undefined): void {
  const isUnfinished = useRef<typeof needsKeyOrCode | undefined>(undefined);
  useEffect(() => {
    if (!own) return;
    isUnfinished.current ??= [needsKeyOrCode, isAskedToPair].find((holds) => holds(own));
    const cameFrom = sessionStorage.getItem(CAME_FROM);
    if (cameFrom && isUnfinished.current?.(own) === false) location.hash = cameFrom;
  }, [own]);
  useEffect(() => () => sessionStorage.removeItem(CAME_FROM), []);
}
