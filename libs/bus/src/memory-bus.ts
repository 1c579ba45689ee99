import type { Bus, Listener } from './bus';
import { MemoryLimiter } from './memory-limiter';

export function createMemoryBus(): Bus {
  const listeners = new Set<Listener>();
  return {
    limiter: new MemoryLimiter(),
    publish(event) {
      for (const listener of listeners) listener.onEvent(event);
      return Promise.resolve();
    },
    subscribe(listener) {
      listeners.add(listener);
      return Promise.resolve(() => void listeners.delete(listener));
    },
    check: () => Promise.resolve(),
    close: () => listeners.clear(),
  };
}
