import type { Route } from '@eludris/http';
import Type from 'typebox';
import { requireBucket, route, type Context } from '../context';
import type { Version } from '../versions';
import { receiveUpload } from './receive';

export const uploadRoutes = (version: Version, needsToken: boolean): Route<Context>[] =>
  ['/', '/:bucket'].map((path) =>
    route({
      method: 'POST',
      path,
      summary: 'Upload a file.',
      auth: needsToken ? 'required' : undefined,
      params: Type.Object({ bucket: Type.Optional(Type.String()) }),
      response: { status: 200, schema: version.fileSchema },
      async handler(context, request) {
        const bucket = requireBucket(request.params.bucket);
        return version.presentFile(await receiveUpload(context, request, bucket, version));
      },
    }),
  );
