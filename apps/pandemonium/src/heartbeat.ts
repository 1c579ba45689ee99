import { NOT_AUTHENTICATED } from '@eludris/todel';
import type { Connection } from './connection';

const SWEEP_MS = 500;
const MAX_IDENTIFY_MS = 60_000;

/** Wrappers ping at exactly the interval, so theirs always arrive a little late. */
const patienceFor = (intervalMs: number): number => intervalMs + Math.min(5000, intervalMs);

/** Some wrappers authenticate only after their first PING. */
export const timeToIdentify = (intervalMs: number): number =>
  Math.min(patienceFor(intervalMs), MAX_IDENTIFY_MS);

/**
 * Closes connections that stop sending PING, or never say who they are. One timer serves all.
 * Returns a way to stop.
 */
export function watchHeartbeats(connections: Set<Connection>, intervalMs: number): () => void {
  let lastSweep = performance.now();
  const timer = setInterval(() => {
    const now = performance.now();
    // While this process stood still it read nothing, and that time counts against no client.
    const stall = Math.max(0, now - lastSweep - SWEEP_MS);
    lastSweep = now;
    const cutoff = now - patienceFor(intervalMs);
    for (const connection of connections) {
      const isSilent = (connection.lastPingAt += stall) < cutoff;
      const isNameless =
        connection.identifyBy !== undefined && (connection.identifyBy += stall) < now;
      // Asked last, as it reaches into ws, which is most of what looking at a connection costs.
      if (!(isSilent || isNameless) || !connection.isOpen) continue;
      if (isSilent) connection.close('dead');
      else connection.closeSaying(NOT_AUTHENTICATED);
    }
  }, SWEEP_MS);
  return () => clearInterval(timer);
}
