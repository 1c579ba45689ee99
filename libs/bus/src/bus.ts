import type { Deployment, Logger } from '@eludris/config';
import type { v03 } from '@eludris/todel';
import type { BusEvent, PassingEvent } from './events';
import type { Limiter } from './limiter';
import { createMemoryBus } from './memory-bus';
import type { SpendNonce } from './nonces';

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
  spendNonce: SpendNonce;
  /** Does nothing if the same `onceKey` was used in the last five minutes. */
  publishToLobby(payload: v03.ServerPayload, onceKey?: string): Promise<void>;
  publishPassing(event: PassingEvent): Promise<void>;
  /** Passes on the JSON of events that have been committed. */
  announce: (events: string[]) => void;
  /** Resolves once events flow, with a function that ends the subscription. */
  subscribe(listener: Listener): Promise<() => void>;
  /** Has this process answer each roll call. Resolves with a function that ends that. */
  answerRollCalls(answer: () => Promise<string>): Promise<() => void>;
  /** The answers of all processes that give one within a few seconds. */
  callRoll(): Promise<string[]>;
  /** Throws when the bus does not answer. */
  check: () => Promise<void>;
  close(): void;
}

/** What differs between KeyDB and the bus inside the process. */
export interface Transport extends Omit<Bus, 'publishToLobby' | 'publishPassing' | 'announce'> {
  publish(json: string, once?: { key: string; seconds: number }): Promise<void>;
}

/** Connects to KeyDB when it is configured, and else stays inside the process. */
export async function openBus(
  { redisUrl, startupWaitMs }: Pick<Deployment, 'redisUrl' | 'startupWaitMs'>,
  log: Logger,
): Promise<Bus> {
  const transport =
    redisUrl === undefined
      ? createMemoryBus()
      : await (await import('./redis-bus')).openRedisBus(redisUrl, startupWaitMs, log);
  return {
    ...transport,
    publishToLobby: (lobby, key) =>
      transport.publish(
        JSON.stringify({ lobby } satisfies BusEvent),
        key === undefined ? undefined : { key, seconds: 300 },
      ),
    publishPassing: (passing) => transport.publish(JSON.stringify({ passing } satisfies BusEvent)),
    announce: (events) =>
      void transport.publish(`{"logged":[${events.join()}]}`).catch(() => undefined),
  };
}
