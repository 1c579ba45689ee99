import { ErrorResponse, PREFIX, presentError, v03, VERSION } from '@eludris/todel';

/** What every service's `Api` has in common under each protocol version. */
export const V04 = { prefix: PREFIX, version: VERSION, errorSchema: ErrorResponse, presentError };
export const V03 = {
  prefix: '',
  version: v03.VERSION,
  errorSchema: v03.ErrorResponse,
  presentError: v03.presentError,
};
