import Type, { type Static } from 'typebox';
import type { ApiError } from '../errors';

export const ErrorResponse = Type.Object(
  {
    status: Type.Integer(),
    message: Type.String(),
    data: Type.Optional(
      Type.Union([
        Type.Object({ field_name: Type.String(), error: Type.String() }),
        Type.Object({ retry_after: Type.Integer(), bytes_left: Type.Optional(Type.Integer()) }),
        Type.Object({ error: Type.String() }),
      ]),
    ),
  },
  { title: 'ErrorResponse' },
);
export type ErrorResponse = Static<typeof ErrorResponse>;

/** The `message` strings are part of the 0.3 wire format. */
export function presentError({ status, problem }: ApiError): ErrorResponse {
  switch (problem.type) {
    case 'NOT_FOUND':
      return { status, message: 'The requested resource cannot be found' };
    case 'UNAUTHORIZED':
      return { status, message: 'This needs a session token in the Authorization header' };
    case 'VALIDATION':
      return {
        status,
        message: 'Invalid request body',
        data: { field_name: problem.field, error: problem.info },
      };
    case 'RATE_LIMITED':
      return {
        status,
        message:
          problem.bytesLeft === undefined
            ? 'You have been rate limited'
            : 'You have surpassed your file size limit',
        data: { retry_after: problem.retryAfterMs, bytes_left: problem.bytesLeft },
      };
    default:
      return {
        status,
        message: 'The server encountered an error while performing the requested action',
        data: { error: 'info' in problem ? problem.info : problem.type },
      };
  }
}
