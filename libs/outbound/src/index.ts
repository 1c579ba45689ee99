export {
  createOutbound,
  OutboundError,
  TooLargeError,
  type Fetched,
  type Outbound,
} from './client';
