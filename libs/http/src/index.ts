export { createAddressReader, type AddressReader } from './client-address';
export { Meter, rateLimitHeaders } from './meter';
export { serveMetrics, type Metrics } from './metrics';
export { queryFlag, splitUrl } from './url';
export { repeat } from './repeat';
export { COMMON_HEADERS, sendJson } from './respond';
export { routeFactory } from './route';
export type * from './route';
export { serve, type Dependencies, type Service } from './serve';
