export { ByteBudget } from './byte-budget';
export { createAddressReader, type AddressReader } from './client-address';
export { SchemaCollection } from './documents/schemas';
export type { HealthReport } from './health';
export { checkBody, parseJson, readBytes, readText } from './json-body';
export { JsonStream } from './json-stream';
export { Meter, rateLimitHeaders } from './meter';
export { serveMetrics, type Metrics } from './metrics';
export { readParams } from './parameters';
export { ReadyHead } from './ready-head';
export {
  descriptorOf,
  isClear,
  NO_DESCRIPTOR,
  writeAtOnce,
  writeStateOf,
  type WriteState,
} from './socket-write';
export { repeat, seldomWhile } from './repeat';
export { COMMON_HEADERS, sendEncoded, sendJson } from './respond';
export type * from './route';
export { routeFactory } from './route';
export { chargeFor } from './router';
export { serve, type Dependencies, type EmbeddedVoice, type Service } from './serve';
export { callerOf, confirmFirst } from './unconfirmed';
export { fileTooLarge, guardedBody, type UploadRules } from './upload-body';
export { queryFlag, splitUrl } from './url';
export { REVOLT_OFF, REVOLT_PREFIX, revoltIf, V03, V04, withoutFederation } from './versions';
