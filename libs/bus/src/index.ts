export { openBus, type Bus, type Listener } from './bus';
export type { BusEvent, PassingEvent } from './events';
export { counterKey, type Cost, type Limit, type Limiter, type Usage } from './limiter';
export { withLocalFallback } from './memory-limiter';
export { lenientLimiter, type LenientLimiter } from './lenient-limiter';
