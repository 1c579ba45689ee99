export {
  createOutbound,
  MAX_URL_LENGTH,
  OutboundError,
  TooLargeError,
  type Fetched,
  type Outbound,
} from './client';
