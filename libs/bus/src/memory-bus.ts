import type { Listener, Transport } from './bus';
import type { BusEvent } from './events';
import { MemoryLimiter } from './memory-limiter';
import { memoryNonces } from './nonces';

export function createMemoryBus(): Transport {
  const listeners = new Set<Listener>();
  const present = new Set<() => Promise<string>>();
  const limiter = new MemoryLimiter();
  return {
    limiter,
    spendNonce: memoryNonces(),
    publish(json, once) {
      const usage =
        once && limiter.charge(once.key, { limit: 1, reset_after: once.seconds }, { requests: 1 });
      if (usage?.refused) return Promise.resolve();
      for (const listener of listeners) listener.onEvent(JSON.parse(json) as BusEvent);
      return Promise.resolve();
    },
    subscribe(listener) {
      listeners.add(listener);
      return Promise.resolve(() => void listeners.delete(listener));
    },
    answerRollCalls(answer) {
      present.add(answer);
      return Promise.resolve(() => void present.delete(answer));
    },
    callRoll: () => Promise.all([...present].map((answer) => answer())),
    check: () => Promise.resolve(),
    close: () => listeners.clear(),
  };
}
