import type { ApiRequest, Route } from '@eludris/http';
import { FileKey, notFound, SizeQuery, wantedSide } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import { requireBucket, route, type Context } from '../context';
import type { Version } from '../versions';
import { NOT_FOR_CACHES, reachFile, type ReachedFile } from './access';
import { chargeFetch, fetchBucket } from './fetch-limit';
import { contentHeaders, type Disposition } from './headers';
import { sendDownload, wholeFileHeaders } from './send';

const FileParams = Type.Object({
  bucket: Type.Optional(Type.String()),
  id: Type.String({ takesId: true, description: 'In the short or the 128-bit form.' }),
});
type FileRequest<Query = unknown> = ApiRequest<Static<typeof FileParams>, Query & { key?: string }>;

async function lookUp(
  context: Context,
  request: FileRequest,
  version: Version,
): Promise<ReachedFile> {
  if (!/^\d+$/.test(request.params.id)) throw version.notAnId();
  const bucket = requireBucket(request.params.bucket);
  await chargeFetch(context, request, bucket, version.limits.fetch_file);
  const file = await reachFile(context, { id: request.params.id, bucket, key: request.query.key });
  if (!file) throw notFound();
  return file;
}

/** Made apart from the request, which it would otherwise keep in memory. */
const recheckOf = (context: Context, wanted: Parameters<typeof reachFile>[1]) =>
  context.files.rechecks.of(async () => (await reachFile(context, wanted)) !== undefined);

export async function sendFile(
  context: Context,
  request: FileRequest<SizeQuery>,
  version: Version,
  disposition: Disposition,
): Promise<void> {
  const { renditions } = context.files;
  const checkedAt = performance.now();
  const file = await lookUp(context, request, version);
  const side = wantedSide(request.query);

  // A rendition can be evicted between our finding it and opening it.
  for (let attempt = 1; attempt <= 3; attempt++) {
    const variant = side === undefined ? file : await renditions.fit(file, side);
    const download = {
      key: variant.object_key,
      size: variant.size,
      version: variant.object_key.slice(-40),
      caching: file.isPublished ? ('public' as const) : ('private' as const),
      headers: contentHeaders(file.content_type, file.name, disposition),
    };
    if (await sendDownload(context, request.raw, download)) {
      // A private file goes the moment that its message does.
      if (file.access_key !== null && file.opens === null) return;
      const wanted = { id: request.params.id, bucket: file.bucket, key: request.query.key };
      return context.hotFiles.remember(request.raw.request.originalUrl, {
        key: download.key,
        headers: wholeFileHeaders(download),
        bucket: fetchBucket(file.bucket),
        limit: version.limits.fetch_file,
        limitHeaders: version.limitHeaders,
        checkedAt,
        recheck: file.isPublished ? undefined : recheckOf(context, wanted),
      });
    }
    if (variant === file) break;
    await renditions.forget(file, variant);
  }
  if (!(await context.files.find(request.params.id))) throw notFound();
  throw new Error(`The content of file ${file.id} is missing from storage`);
}

const subjectOf = (path: string): string =>
  path.startsWith('/:bucket') ? 'a file in a bucket' : 'an attachment';

const contentRoute = (path: string, version: Version, disposition: Disposition): Route<Context> =>
  route({
    method: 'GET',
    path,
    summary:
      disposition === 'inline'
        ? `Fetch ${subjectOf(path)}, to show it.`
        : `Download ${subjectOf(path)}, to save it.`,
    params: FileParams,
    query: Type.Object({ ...SizeQuery.properties, key: FileKey }),
    auth: 'optional',
    countsAs: 'fetch_file',
    response: { status: 200, bytes: true, ranges: true },
    handler: (context, request) => sendFile(context, request, version, disposition),
  });

const dataRoute = (path: string, version: Version): Route<Context> =>
  route({
    method: 'GET',
    path,
    summary: `Get the name, kind and dimensions of ${subjectOf(path)}.`,
    params: FileParams,
    query: Type.Object({ key: FileKey }),
    auth: 'optional',
    countsAs: 'fetch_file',
    response: { status: 200, schema: version.fileSchema },
    async handler(context, request) {
      const file = await lookUp(context, request, version);
      if (!file.isPublished) request.raw.response.setHeader(...NOT_FOR_CACHES);
      return version.presentFile(file);
    },
  });

/** The order matters, as `/:bucket/:id` would also match `/:id/data`. */
export const downloadRoutes = (version: Version): Route<Context>[] =>
  ['/:id', '/:bucket/:id'].flatMap((path) => [
    dataRoute(`${path}/data`, version),
    contentRoute(`${path}/download`, version, 'attachment'),
    contentRoute(path, version, 'inline'),
  ]);
