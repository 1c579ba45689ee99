import { executionAsyncResource } from 'node:async_hooks';

const kept: object[] = [];

/**
 * Every request calls `process.nextTick` several times. If a full collection ever finds none of
 * its records alive, V8 forgets their shape, and builds them five times slower from then on.
 * A server's first idle moment is enough for that, so we keep one alive.
 */
export function keepTicksFast(): void {
  process.nextTick(() => kept.push(executionAsyncResource()));
}
