import type { ErrorResponse } from '@eludris/todel';
import type { EncryptionProblem } from './encryption/types';

/** A failed call. Its message can be shown to a person. `status` is 0 when no answer came. */
export class EludrisError extends Error {
  override readonly name = 'EludrisError';

  constructor(
    readonly status: number,
    readonly response?: Partial<ErrorResponse>,
    options?: ErrorOptions,
  ) {
    const taken = response?.item && `That ${response.item} is taken`;
    const fallback =
      status === 0 ? 'The server cannot be reached' : `The server answered with status ${status}`;
    super(response?.info ?? taken ?? response?.message ?? fallback, options);
  }
}

/** Why something could not be encrypted or opened. Nothing readable has been sent. */
export class EncryptionError extends Error {
  override readonly name = 'EncryptionError';

  constructor(
    readonly code: EncryptionProblem,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
