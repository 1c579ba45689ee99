/** Our files, for other instances' Effis. */
import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { requireSignedBody, type Door } from '@eludris/federation';
import type { Received } from '@eludris/files';
import { guardedBody, type Route } from '@eludris/http';
import { FileData, FileKey, notFound, presentFile, SizeQuery, wantedSide } from '@eludris/todel';
import type { Request } from 'express';
import Type from 'typebox';
import { requireBucket, route, type Context } from '../context';
import { reachFile, type ReachedFile } from '../download/access';
import { STALL_MS } from '../download/content-cache';
import type { Form, FormRules } from '../upload/form';
import { receiveUpload } from '../upload/receive';
import type { Version } from '../versions';

export const NAME_HEADER = 'eludris-file-name';
export const MAY_LOCK_HEADER = 'eludris-file-may-lock';

const FileParams = Type.Object({ bucket: Type.String(), id: Type.String({ pattern: '^\\d+$' }) });
const Flag = Type.Optional(Type.Boolean());

async function lookUp(
  context: Context,
  { bucket, id }: { bucket: string; id: string },
  key: string | undefined,
): Promise<ReachedFile> {
  const file = await reachFile(context, { id, bucket: requireBucket(bucket), key });
  if (!file) throw notFound();
  return file;
}

async function opened({ files }: Context, key: string): Promise<Readable> {
  const content = await files.storage.open(key);
  if (!content) throw notFound();
  return content;
}

async function hashOf(content: Readable): Promise<string> {
  const hash = createHash('sha256');
  await pipeline(content, hash);
  return hash.digest('hex');
}

/** The body is the file itself, as a form's bytes could not be signed ahead. */
const readBare =
  (name: string, fields: Record<string, unknown>) =>
  async (request: Request, rules: FormRules<Received>): Promise<Form<Received>> => {
    const body = guardedBody(request, { ...rules, overheadBytes: 0 });
    const file = await rules.storeFile(body).finally(() => body.destroy());
    requireSignedBody(request, Buffer.from(file.hash, 'hex'));
    return { file, name, fields };
  };

export const hostRoutes = (door: Door, version: Version): Route<Context>[] => [
  route({
    method: 'POST',
    path: '/:bucket',
    summary: "Store a visitor's file.",
    auth: 'required',
    params: Type.Object({ bucket: Type.String() }),
    query: Type.Object({
      name: Type.String(),
      private: Flag,
      public: Flag,
      transient: Flag,
      spoiler: Flag,
    }),
    response: { status: 200, schema: FileData },
    async handler(context, request) {
      const { name, spoiler = false } = request.query;
      // A home sends `private=false` for an upload that says nothing, so publishing has its own flag.
      const isPrivate = request.query.private || (request.query.public ? false : undefined);
      const stored = await receiveUpload(
        context,
        { ...request, query: { ...request.query, private: isPrivate } },
        requireBucket(request.params.bucket),
        version,
        {
          read: readBare(name, { spoiler: String(spoiler) }),
          keep: (content, file) => context.files.add(content, { ...file, isVisitors: true }),
        },
      );
      return presentFile(stored);
    },
  }),
  route({
    method: 'GET',
    path: '/:bucket/:id/data',
    summary: "Get a file's name, kind and dimensions.",
    params: FileParams,
    query: Type.Object({ key: FileKey }),
    response: { status: 200, schema: FileData },
    handler: async (context, { params, query }) =>
      presentFile(await lookUp(context, params, query.key)),
  }),
  route({
    method: 'GET',
    path: '/:bucket/:id',
    summary: 'Fetch a file, unless its SHA-256 is `have`.',
    params: FileParams,
    query: Type.Object({
      ...SizeQuery.properties,
      key: FileKey,
      have: Type.Optional(Type.String()),
    }),
    response: { status: 204 },
    async handler(context, { params, query, raw: { response } }) {
      const file = await lookUp(context, params, query.key);
      const side = wantedSide(query);
      const { object_key, size } =
        side === undefined ? file : await context.files.renditions.fit(file, side);
      const hash =
        object_key === file.object_key
          ? file.hash
          : await hashOf(await opened(context, object_key));
      if (hash === query.have) return;
      const content = await opened(context, object_key);
      if (!file.isPublished && file.access_key === null)
        response.setHeader(MAY_LOCK_HEADER, 'true');
      door.sign(response, 200, Buffer.from(hash, 'hex'));
      response.setTimeout(STALL_MS).writeHead(200, {
        'Content-Type': 'application/octet-stream',
        'Content-Length': size,
        [NAME_HEADER]: encodeURIComponent(file.name),
      });
      // The head has gone out, so a broken connection is all that the peer can be told.
      await pipeline(content, response).catch(() => undefined);
    },
  }),
];
