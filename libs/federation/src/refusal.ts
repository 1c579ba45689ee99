import { ApiError } from '@eludris/todel';
import type { RefusalDetails } from './protocol';

/** An error that may tell a peer what to do next. A 409 is for a wrong cursor. */
export class Refusal extends ApiError {
  constructor(
    info: string,
    readonly details: RefusalDetails = {},
  ) {
    const isConflict = details.cursor !== undefined;
    super(
      isConflict ? 409 : 401,
      isConflict ? { type: 'VALIDATION', field: 'after', info } : { type: 'UNAUTHORIZED', info },
    );
  }
}
