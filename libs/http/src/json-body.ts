import type { IncomingMessage } from 'node:http';
import {
  decodeText,
  errorMessage,
  invalid,
  isShapeError,
  schemaErrors,
  toValidationError,
  type ApiError,
} from '@eludris/todel';
import type { TSchema } from 'typebox';

const BODY_TIMEOUT_MS = 30_000;

const tooLarge = (maxBytes: number) =>
  invalid('body', `The body is larger than ${maxBytes} bytes`, 413);
const cutOff = () => invalid('body', 'The body was cut off', 400);

export async function readBytes(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const { headers, readableLength, destroyed, complete } = request;
  if (Number(headers['content-length']) > maxBytes || readableLength > maxBytes)
    throw tooLarge(maxBytes);
  if (destroyed) throw cutOff();
  // A small body has come with its head, and needs no listeners and no deadline.
  if (complete) return (request.read() as Buffer | null) ?? Buffer.alloc(0);
  return awaitBytes(request, maxBytes);
}

function awaitBytes(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  let timer: NodeJS.Timeout;
  return new Promise<Buffer>((resolve, reject) => {
    timer = setTimeout(
      () => reject(invalid('body', `The body took over ${BODY_TIMEOUT_MS / 1000} s`, 408)),
      BODY_TIMEOUT_MS,
    );
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size > maxBytes) reject(tooLarge(maxBytes));
      else chunks.push(chunk);
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('error', () => reject(cutOff()));
  }).finally(() => clearTimeout(timer));
}

/** Half an emoji, as left by a client that cuts strings. No database can store one. */
const mendLoneSurrogates = (json: string): string =>
  json.replace(
    /\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w|(\\ud[89a-f]\w\w)/gi,
    (match, lone: string | undefined) => (lone ? '\ufffd' : match),
  );

/** Reads the body as text whatever its Content-Type says, because real clients mislabel it. */
export async function readText(request: IncomingMessage, maxBytes: number): Promise<string> {
  const text = decodeText(await readBytes(request, maxBytes));
  if (text === undefined) throw invalid('body', 'The body is not UTF-8 text', 400);
  return text;
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(mendLoneSurrogates(text));
  } catch (error) {
    throw invalid('body', `The body is not valid JSON: ${errorMessage(error)}`, 400);
  }
}

/** Throws for a body of the wrong shape, and gives the first rule of a field that it breaks. */
export function checkBody(schema: TSchema, body: unknown): ApiError | undefined {
  const errors = schemaErrors(schema, body);
  const misshapen = errors.find(isShapeError);
  if (misshapen) throw toValidationError(misshapen);
  return errors[0] && toValidationError(errors[0]);
}
