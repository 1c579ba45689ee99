/** Revolt's file server, Autumn, over our own uploads and downloads. */
import type { Config } from '@eludris/config';
import { findFiles } from '@eludris/files';
import type { Api, Route } from '@eludris/http';
import { BUCKETS_BY_TAG, fileIdOf, readFileId, REVOLT } from '@eludris/revolt';
import { IMAGE_SIZES, notFound, type FileBucket, type Id } from '@eludris/todel';
import Type from 'typebox';
import { route, type Context } from './context';
import type { Disposition } from './download/headers';
import { sendFile } from './download/routes';
import { receiveUpload } from './upload/receive';
import type { Version } from './versions';

function bucketsOf(tag: string): [FileBucket, ...FileBucket[]] {
  const buckets = BUCKETS_BY_TAG.get(tag);
  if (!buckets) throw notFound(`The tag must be one of ${[...BUCKETS_BY_TAG.keys()].join(', ')}`);
  return buckets;
}

/** In Revolt, an emoji and its file have one ID. */
async function locate(
  { db }: Context,
  tag: string,
  id: Id,
): Promise<{ bucket: string; id: string }> {
  const buckets = bucketsOf(tag);
  const emojis = db.selectFrom('emojis').select('file_id').where('id', '=', id);
  const emoji = tag === 'emojis' ? await emojis.executeTakeFirst() : undefined;
  const [file] = buckets.length > 1 ? await findFiles(db, 'id', [id]) : [];
  return {
    bucket: buckets.find((each) => each === file?.bucket) ?? buckets[0],
    id: `${emoji?.file_id ?? id}`,
  };
}

const download = (path: string, version: Version, disposition: Disposition): Route<Context> =>
  route({
    method: 'GET',
    path,
    summary: 'Fetch a file.',
    auth: 'optional',
    params: Type.Object({ tag: Type.String(), id: Type.String() }),
    query: Type.Object({ max_side: Type.Optional(Type.Integer({ minimum: 1 })) }),
    response: { status: 200, bytes: true },
    async handler(context, request) {
      const [{ id, key }, { max_side = Infinity }] = [readFileId(request.params.id), request.query];
      const params = await locate(context, request.params.tag, id);
      // Revolt takes any side. We keep a few, and give the largest of those that fits.
      const fitting = IMAGE_SIZES.findLast((side) => side <= max_side) ?? IMAGE_SIZES[0];
      const size = max_side === Infinity ? undefined : fitting;
      await sendFile(context, { ...request, params, query: { size, key } }, version, disposition);
    },
  });

export function revoltApi(config: Config, own: Version): Api<Context> {
  // The key is part of the ID here, so no client can lose it.
  const version = { ...own, ...REVOLT, givesKeys: 'always' as const };
  const tags = Object.fromEntries(
    [...BUCKETS_BY_TAG.keys()].map((tag) => [
      tag,
      { max_size: tag === 'attachments' ? config.attachmentFileSize : config.fileSize },
    ]),
  );
  const routes = [
    route({
      method: 'GET',
      path: '/',
      summary: 'List the tags.',
      response: { status: 200, schema: Type.Unknown() },
      handler: () => ({ autumn: 'Eludris', version: REVOLT.version, tags }),
    }),
    route({
      method: 'POST',
      path: '/:tag',
      summary: 'Upload a file. As in Revolt, it lives only while something holds it.',
      auth: config.anonymousUploads ? 'optional' : 'required',
      params: Type.Object({ tag: Type.String() }),
      query: Type.Object({ private: Type.Optional(Type.Boolean()) }),
      response: { status: 200, schema: Type.Object({ id: Type.String() }) },
      async handler(context, request) {
        const [bucket] = bucketsOf(request.params.tag);
        const { id, access_key: key } = await receiveUpload(context, request, bucket, version, {
          keep: (content, file) => context.files.add(content, { ...file, isTransient: true }),
        });
        return { id: fileIdOf({ id, key }) };
      },
    }),
    ...['/:tag/:id', '/:tag/:id/:name'].map((path) => download(path, version, 'inline')),
    download('/:tag/download/:id/:name', version, 'attachment'),
  ];
  return { ...version, routes };
}
