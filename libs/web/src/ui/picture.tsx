import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { onRecovery } from '../store/session';

/** The file service can be away while the gateway is not, and then no event says that it is back. */
const RETRY_AFTER_MS = [2000, 10_000, 30_000, 120_000];

/** An image that comes back by itself after an outage. Meanwhile it shows its children. */
export function Picture({
  src,
  children,
  ...rest
}: {
  src: string;
  alt: string;
  class?: string;
  title?: string;
  style?: Record<string, string>;
  onLoad?: () => void;
  children?: ComponentChildren;
}): JSX.Element {
  const [failed, setFailed] = useState<string>();
  const isBroken = failed === src;
  useEffect(() => {
    if (!isBroken) return;
    const probe = () =>
      void Object.assign(new Image(), { onload: () => setFailed(undefined), src });
    const timers = RETRY_AFTER_MS.map((ms) => setTimeout(probe, ms));
    const stop = onRecovery(probe);
    return () => {
      timers.forEach(clearTimeout);
      stop();
    };
  }, [isBroken, src]);
  return isBroken ? (
    <>{children}</>
  ) : (
    <img {...rest} loading="lazy" src={src} onError={() => setFailed(src)} />
  );
}
