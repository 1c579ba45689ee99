/** What went wrong, before a protocol version gives it a wire shape. */
export type Problem =
  | { type: 'UNAUTHORIZED' | 'NOT_FOUND'; info?: string }
  | { type: 'FORBIDDEN' | 'MISDIRECTED'; info: string }
  | { type: 'CONFLICT'; item: string }
  | { type: 'VALIDATION'; field: string; info: string }
  | { type: 'RATE_LIMITED'; retryAfterMs: number; bytesLeft?: number; info?: string }
  | { type: 'SERVER'; info: string };

/** A failure that the client may be told about. Any other error is answered with a bare 500. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly problem: Problem,
    options?: ErrorOptions,
  ) {
    const fallback = 'item' in problem ? `That ${problem.item} is taken` : problem.type;
    super(('info' in problem && problem.info) || fallback, options);
  }
}

/** Give no `info` where a hidden thing must look like a missing one. */
export const notFound = (info?: string): ApiError => new ApiError(404, { type: 'NOT_FOUND', info });

export const unauthorized = (): ApiError => new ApiError(401, { type: 'UNAUTHORIZED' });

export const forbidden = (info: string): ApiError => new ApiError(403, { type: 'FORBIDDEN', info });

export const conflict = (item: string): ApiError => new ApiError(409, { type: 'CONFLICT', item });

export const misdirected = (info: string): ApiError =>
  new ApiError(421, { type: 'MISDIRECTED', info });

export const notFederating = (): ApiError => misdirected('This instance does not federate');

export const invalid = (field: string, info: string, status = 422): ApiError =>
  new ApiError(status, { type: 'VALIDATION', field, info });

export const rateLimited = (retryAfterMs: number, bytesLeft?: number): ApiError =>
  new ApiError(429, { type: 'RATE_LIMITED', retryAfterMs, bytesLeft });

export const serverError = (cause: unknown): ApiError =>
  new ApiError(500, { type: 'SERVER', info: 'The cause is in the server log' }, { cause });

export const unavailable = (dependency: string, cause?: unknown): ApiError =>
  new ApiError(503, { type: 'SERVER', info: `The ${dependency} is unreachable` }, { cause });

/** Unlike a 503, which means that nothing was done. */
export const outcomeUnknown = (dependency: string, cause: unknown): ApiError =>
  new ApiError(
    504,
    {
      type: 'SERVER',
      info: `The ${dependency} failed at the last step, so this may or may not have been done`,
    },
    { cause },
  );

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
