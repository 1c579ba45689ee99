import type { FileStore } from '@eludris/files';
import type { Route } from '@eludris/http';
import { FILE_BUCKETS } from '@eludris/todel';
import Type from 'typebox';
import { requireBucket, route, type Context } from '../context';
import type { Version } from '../versions';
import { receiveUpload } from './receive';

const UploadForm = Type.Object({
  file: Type.String({ format: 'binary' }),
  spoiler: Type.Optional(Type.Boolean()),
  private: Type.Optional(
    Type.Boolean({
      description:
        'With `true`, the file is a 404 without the `key` in the reply. With `false`, it is public for good. Otherwise it is public at the root, and under /v0.4 as public as the place that it is sent to.',
    }),
  ),
  transient: Type.Optional(
    Type.Boolean({
      description:
        'It then lives only while a message, a profile or a sphere holds it, and for a day if none ever does.',
    }),
  ),
});

const SameAsField = Type.Optional(Type.Boolean({ description: 'The same as the form field.' }));

export const uploadRoutes = (version: Version, needsToken: boolean): Route<Context>[] =>
  ['/', '/:bucket'].map((path) =>
    route({
      method: 'POST',
      path,
      summary:
        path === '/'
          ? 'Upload an attachment.'
          : 'Upload a file to a bucket. All but `attachments` take only images, and count against `assets`.',
      auth: needsToken ? 'required' : 'optional',
      params: Type.Object({ bucket: Type.Optional(Type.String({ examples: [...FILE_BUCKETS] })) }),
      query: Type.Object({ private: SameAsField, transient: SameAsField }),
      countsAs: 'attachments',
      form: UploadForm,
      response: { status: 200, schema: version.fileSchema },
      async handler(context, request) {
        const bucket = requireBucket(request.params.bucket);
        const keep: FileStore['add'] = (content, file) => context.files.add(content, file);
        return version.presentFile(
          await receiveUpload(context, request, bucket, version, { keep }),
        );
      },
    }),
  );
