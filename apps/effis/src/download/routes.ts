import { staticKey, type StoredFile } from '@eludris/files';
import type { ApiRequest, Route } from '@eludris/http';
import { notFound } from '@eludris/todel';
import { contentType } from 'mime-types';
import Type from 'typebox';
import { requireBucket, route, type Context, type FileFormat } from '../context';
import { contentHeaders, type Disposition } from './headers';
import { sendDownload } from './send';

const FileParams = Type.Object({ bucket: Type.Optional(Type.String()), id: Type.String() });

async function lookUp(
  { files }: Context,
  { params }: ApiRequest<{ bucket?: string; id: string }>,
): Promise<StoredFile> {
  if (!/^\d+$/.test(params.id)) throw notFound();
  const bucket = requireBucket(params.bucket);
  const file = await files.find(params.id);
  if (file?.bucket !== bucket) throw notFound();
  return file;
}

const contentRoute = (path: string, disposition: Disposition): Route<Context> =>
  route({
    method: 'GET',
    path,
    summary: disposition === 'inline' ? 'Fetch a file.' : 'Download a file.',
    bucket: 'fetch_file',
    params: FileParams,
    response: { status: 200 },
    async handler(context, request) {
      const file = await lookUp(context, request);
      await sendDownload(context.files.storage, request.raw, {
        key: file.object_key,
        size: file.size,
        headers: contentHeaders(file.content_type, file.name, disposition),
      });
    },
  });

const dataRoute = (path: string, format: FileFormat): Route<Context> =>
  route({
    method: 'GET',
    path,
    summary: 'Describe a file.',
    bucket: 'fetch_file',
    params: FileParams,
    response: { status: 200, schema: format.schema },
    handler: async (context, request) => format.present(await lookUp(context, request)),
  });

const staticRoute = (path: string, disposition: Disposition): Route<Context> =>
  route({
    method: 'GET',
    path,
    summary: `${disposition === 'inline' ? 'Fetch' : 'Download'} one of the operator's files.`,
    bucket: 'fetch_file',
    params: Type.Object({ name: Type.String() }),
    response: { status: 200 },
    async handler({ files: { storage } }, { params: { name }, raw }) {
      const key = staticKey(name);
      const info = await storage.stat(key);
      if (!info) throw notFound();
      const type = contentType(name) || 'application/octet-stream';
      await sendDownload(storage, raw, {
        key,
        size: info.size,
        headers: contentHeaders(type, name, disposition),
      });
    },
  });

/** The order matters, as `/:bucket/:id` would also match `/static/…` and `/:id/data`. */
export const downloadRoutes = (format: FileFormat): Route<Context>[] => [
  staticRoute('/static/:name', 'inline'),
  staticRoute('/static/:name/download', 'attachment'),
  ...['/:id', '/:bucket/:id'].flatMap((path) => [
    dataRoute(`${path}/data`, format),
    contentRoute(`${path}/download`, 'attachment'),
    contentRoute(path, 'inline'),
  ]),
];
