import { type Readable, type Writable } from 'node:stream';
import { guardedBody } from '@eludris/http';
import { ApiError, errorMessage, invalid } from '@eludris/todel';
import type { Request, Response } from 'express';
import multer from 'multer';

export const FORM_OVERHEAD_BYTES = 64 * 1024;

const MAX_PARTS = 32;

export interface FormRules<Stored> {
  maxFileBytes: number;
  stallMs: number;
  storeFile(content: Readable): Promise<Stored>;
}

export interface Form<Stored> {
  file: Stored;
  name: string;
  fields: Record<string, unknown>;
}

/** Streams the `file` part of a multipart form to `storeFile`, and collects the other fields. */
export async function readForm<Stored>(
  request: Request,
  rules: FormRules<Stored>,
): Promise<Form<Stored>> {
  if (!/^multipart\/form-data/i.test(request.headers['content-type'] ?? '')) {
    throw invalid(
      'file',
      'The body must be multipart/form-data, with the file in the field "file"',
    );
  }

  const body = Object.assign(
    guardedBody(request, { ...rules, overheadBytes: FORM_OVERHEAD_BYTES }),
    { headers: request.headers, body: {} },
  );
  let part: { name: string; stored: Promise<Stored> } | undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const parse = multer({
        defParamCharset: 'utf8',
        limits: { parts: MAX_PARTS, fieldSize: FORM_OVERHEAD_BYTES, fieldArrayIndexLimit: 0 },
        fileFilter: (_request, { fieldname }, accept) => accept(null, fieldname === 'file'),
        streamHandler(_request: unknown, parser: Writable) {
          // multer unpipes when it gives up, and then waits for the body to end.
          parser.once('unpipe', () => {
            request.unpipe(body);
            body.end();
          });
          body.pipe(parser);
        },
        storage: {
          _handleFile(_request, { stream: content, originalname: name }, done) {
            if (part) return reject(invalid('file', 'Send one file in each request'));
            part = { name, stored: rules.storeFile(content) };
            part.stored.then(
              () => done(null, {}),
              (error: unknown) => {
                // The parser reports a broken form by itself, through the callback below.
                if (error instanceof Error && error !== content.errored) reject(error);
              },
            );
          },
          _removeFile: (_request, _file, done) => done(null),
        },
      } as multer.Options).any();

      parse(body as unknown as Request, request.res as Response, (error: unknown) => {
        if (!error) resolve();
        else if (error instanceof ApiError) reject(error);
        else reject(invalid('file', `The form is malformed: ${errorMessage(error)}`, 400));
      });
    });
  } finally {
    request.unpipe(body);
    body.destroy();
  }

  if (!part) throw invalid('file', 'file is required, and must have a file name');
  return { file: await part.stored, name: part.name, fields: body.body };
}
