import type { Deployment, Logger } from '@eludris/config';
import type { BusEvent } from './events';
import type { Limiter } from './limiter';
import { createMemoryBus } from './memory-bus';

export interface Listener {
  /** Called for every event, in the order of publication. */
  onEvent(event: BusEvent): void;
  /** The subscription broke, so events are being missed until `onRestored`. */
  onLost(): void;
  onRestored(): void;
}

/** What the services share besides the database. It may lose everything at any moment. */
export interface Bus {
  limiter: Limiter;
  publish(event: BusEvent): Promise<void>;
  /** Resolves once events flow, with a function that ends the subscription. */
  subscribe(listener: Listener): Promise<() => void>;
  /** Throws when the bus does not answer. */
  check: () => Promise<void>;
  close(): void;
}

/** Connects to KeyDB when it is configured, and else stays inside the process. */
export async function openBus(
  { redisUrl, startupWaitMs }: Pick<Deployment, 'redisUrl' | 'startupWaitMs'>,
  log: Logger,
): Promise<Bus> {
  if (redisUrl === undefined) return createMemoryBus();
  return (await import('./redis-bus')).openRedisBus(redisUrl, startupWaitMs, log);
}
