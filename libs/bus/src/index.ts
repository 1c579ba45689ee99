export { openBus, type Bus, type Listener } from './bus';
export type { BusEvent } from './events';
export { withLocalFallback } from './memory-limiter';
export { counterKey, type Cost, type Limit, type Limiter, type Usage } from './limiter';
