import type { IncomingMessage } from 'node:http';
import { Transform } from 'node:stream';
import { invalid, type ApiError } from '@eludris/todel';

export interface UploadRules {
  maxFileBytes: number;
  /** Room for all of a form but its files: boundaries, part headers and other fields. */
  overheadBytes: number;
  stallMs: number;
}

export const fileTooLarge = (maxBytes: number): ApiError =>
  invalid('file', `file must be at most ${maxBytes} bytes`);

/**
 * The request's body, failing when it stalls, breaks off or runs too long. A parser gets this in
 * place of the request, which it might read to the end before reporting any error.
 */
export function guardedBody(request: IncomingMessage, rules: UploadRules): Transform {
  let size = 0;
  const body = new Transform({
    transform(chunk: Buffer, _encoding, done) {
      stall.refresh();
      size += chunk.length;
      const fits = size <= rules.maxFileBytes + rules.overheadBytes;
      done(fits ? null : fileTooLarge(rules.maxFileBytes), chunk);
    },
  });
  const stall = setTimeout(() => {
    // When our own disk is what holds things up, the client is not at fault.
    if (body.writableNeedDrain || request.complete) stall.refresh();
    else body.destroy(invalid('file', `The upload stalled for ${rules.stallMs / 1000} s`, 408));
  }, rules.stallMs);
  body.once('close', () => clearTimeout(stall));

  const cutOff = () => body.destroy(invalid('file', 'The upload was cut off', 400));
  if (request.destroyed) cutOff();
  return request.on('error', cutOff).pipe(body);
}
