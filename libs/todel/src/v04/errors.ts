import Type, { type Static } from 'typebox';
import type { ApiError } from '../errors';

const MESSAGES = {
  UNAUTHORIZED: 'Valid credentials are needed for this',
  FORBIDDEN: 'You may not do this',
  CONFLICT: 'That is taken already',
  MISDIRECTED: 'This instance does not offer that',
  NOT_FOUND: 'There is no such thing here',
  VALIDATION: 'The request is not valid',
  RATE_LIMITED: 'Too many requests. Wait and try again',
  SERVER: 'The server could not do that',
};

export const ErrorResponse = Type.Object(
  {
    type: Type.Enum(Object.keys(MESSAGES) as (keyof typeof MESSAGES)[]),
    status: Type.Integer(),
    message: Type.String(),
    item: Type.Optional(Type.String({ description: 'What is taken.' })),
    value_name: Type.Optional(Type.String({ description: 'The field at fault.' })),
    info: Type.Optional(Type.String({ description: 'The cause, for display.' })),
    retry_after: Type.Optional(Type.Integer({ description: 'Milliseconds.' })),
    instance: Type.Optional(
      Type.String({ description: 'For a relayed route: the host whose word this is.' }),
    ),
    bytes_left: Type.Optional(Type.Integer({ description: 'When the byte budget is the cause.' })),
  },
  { title: 'ErrorResponse' },
);
export type ErrorResponse = Static<typeof ErrorResponse>;

export function presentError({ status, problem }: ApiError): ErrorResponse {
  const common = { type: problem.type, status, message: MESSAGES[problem.type] };
  switch (problem.type) {
    case 'VALIDATION':
      return { ...common, value_name: problem.field, info: problem.info };
    case 'RATE_LIMITED':
      return {
        ...common,
        retry_after: problem.retryAfterMs,
        bytes_left: problem.bytesLeft,
        info: problem.info,
      };
    default:
      return { ...common, ...problem };
  }
}
