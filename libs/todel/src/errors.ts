/** What went wrong, before a protocol version gives it a wire shape. */
export type Problem =
  | { type: 'NOT_FOUND' }
  | { type: 'VALIDATION'; field: string; info: string }
  | { type: 'RATE_LIMITED'; retryAfterMs: number; bytesLeft?: number }
  | { type: 'SERVER'; info: string };

/** A failure that the client may be told about. Any other error is answered with a bare 500. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly problem: Problem,
    options?: ErrorOptions,
  ) {
    super('info' in problem ? problem.info : problem.type, options);
  }
}

export const notFound = (): ApiError => new ApiError(404, { type: 'NOT_FOUND' });

export const invalid = (field: string, info: string, status = 422): ApiError =>
  new ApiError(status, { type: 'VALIDATION', field, info });

export const rateLimited = (retryAfterMs: number, bytesLeft?: number): ApiError =>
  new ApiError(429, { type: 'RATE_LIMITED', retryAfterMs, bytesLeft });

export const serverError = (cause: unknown): ApiError =>
  new ApiError(500, { type: 'SERVER', info: 'The cause is in the server log' }, { cause });

export const unavailable = (dependency: string, cause?: unknown): ApiError =>
  new ApiError(503, { type: 'SERVER', info: `The ${dependency} is unreachable` }, { cause });

export const storageFull = (cause: unknown): ApiError =>
  new ApiError(507, { type: 'SERVER', info: 'The server has no disk space left' }, { cause });

/** The `code` of a system or driver error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** One line about anything that was thrown. */
export function errorMessage(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  // A refused connection to a name with several addresses has a code and an empty message.
  return typeof message === 'string' && message ? message : (errorCode(error) ?? String(error));
}
