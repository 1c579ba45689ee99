import type { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Received } from '@eludris/files';
import { guardedBody, type UploadRules } from '@eludris/http';
import { ApiError, errorMessage, invalid } from '@eludris/todel';
import busboy from 'busboy';

const MAX_FILES = 10;
const MAX_PARTS = 32;

export interface WebhookForm {
  fields: Record<string, string>;
  files: { name: string; content: Received }[];
}

/**
 * Reads a multipart form, and hands its files to `store` one after another. It uses multer's parser
 * without multer, which refuses the parts with an empty name that Grafana puts its images in.
 */
export async function readWebhookForm(
  request: IncomingMessage,
  rules: UploadRules,
  store: (content: Readable) => Promise<Received>,
): Promise<WebhookForm> {
  const form: WebhookForm = { fields: {}, files: [] };
  const body = guardedBody(request, rules);
  let stored = Promise.resolve();
  let ownFailure: unknown;
  try {
    const parser = busboy({
      headers: request.headers,
      defParamCharset: 'utf8',
      limits: { parts: MAX_PARTS + 1, fieldSize: rules.overheadBytes },
    });
    const refuse = (info: string) => body.destroy(invalid('body', info));
    parser.on('partsLimit', () => refuse(`The form has more than ${MAX_PARTS} parts`));
    parser.on('field', (name, value, { valueTruncated }) => {
      if (valueTruncated) refuse(`${name} is larger than ${rules.overheadBytes} bytes`);
      form.fields[name] = value;
    });
    parser.on('file', (field, content, { filename = '' }: { filename?: string }) => {
      // A broken form fails its part too, and is reported once, below.
      content.on('error', () => undefined);
      stored = stored
        .then(async () => {
          if (field === 'payload_json')
            form.fields[field] = await textOf(content, rules.overheadBytes);
          else if (form.files.length === MAX_FILES)
            throw invalid('body', `A message takes at most ${MAX_FILES} files`);
          else form.files.push({ name: filename, content: await store(content) });
        })
        .catch((error: unknown) => {
          if (error !== content.errored) ownFailure ??= error;
          parser.destroy(error as Error);
        });
    });
    await pipeline(body, parser);
    await stored;
  } catch (error) {
    ownFailure ??=
      error instanceof ApiError
        ? error
        : invalid('body', `The form is malformed: ${errorMessage(error)}`, 400);
  } finally {
    request.unpipe(body);
    body.destroy();
  }
  if (ownFailure) throw ownFailure as Error;
  return form;
}

async function textOf(content: Readable, maxBytes: number): Promise<string> {
  let text = '';
  for await (const chunk of content.setEncoding('utf8') as AsyncIterable<string>) {
    text += chunk;
    if (text.length > maxBytes)
      throw invalid('body', `payload_json is larger than ${maxBytes} bytes`);
  }
  return text;
}
