import type { Connection } from './connection';

const SWEEP_MS = 500;

/** Wrappers ping at exactly the interval, so theirs always arrive a little late. */
const graceFor = (intervalMs: number): number => Math.min(5000, intervalMs);

/** Closes connections that stop sending PING. One timer serves all. Returns a way to stop. */
export function watchHeartbeats(connections: Set<Connection>, intervalMs: number): () => void {
  const timer = setInterval(() => {
    const cutoff = performance.now() - intervalMs - graceFor(intervalMs);
    for (const connection of connections) {
      if (connection.lastPingAt < cutoff && connection.isOpen) connection.close('dead');
    }
  }, SWEEP_MS);
  return () => clearInterval(timer);
}
