import {
  ErrorResponse,
  misdirected,
  notFederating,
  PREFIX,
  presentError,
  v03,
  VERSION,
} from '@eludris/todel';
import type { Api, LazyApi } from './route';

/** What every service's `Api` has in common under each protocol version. */
export const V04 = { prefix: PREFIX, version: VERSION, errorSchema: ErrorResponse, presentError };
export const V03 = {
  prefix: '',
  version: v03.VERSION,
  errorSchema: v03.ErrorResponse,
  presentError: v03.presentError,
};

/** Says why nothing is under `/v0.4/external`. */
export const withoutFederation = <Context>(): Api<Context> => ({
  ...V04,
  prefix: `${PREFIX}/external`,
  routes: [],
  limits: {},
  unknownPath: notFederating,
});

export const REVOLT_PREFIX = '/revolt';
export const REVOLT_OFF = "This instance's operator has turned Revolt's API off";

export const revoltIf = <Context>(
  isEnabled: boolean,
  load: () => Promise<Api<Context>>,
): LazyApi<Context> => ({
  prefix: REVOLT_PREFIX,
  load: isEnabled
    ? load
    : () =>
        Promise.resolve({
          ...V04,
          routes: [],
          limits: {},
          unknownPath: () => misdirected(REVOLT_OFF),
        }),
});
