import type { Route } from '@eludris/http';
import Type from 'typebox';
import { requireBucket, route, type Context, type FileFormat } from '../context';
import { receiveUpload } from './receive';

export const uploadRoutes = (format: FileFormat): Route<Context>[] => [
  route({
    method: 'POST',
    path: '/',
    summary: 'Upload an attachment.',
    response: { status: 200, schema: format.schema },
    handler: async (context, request) =>
      format.present(await receiveUpload(context, request, 'attachments')),
  }),
  route({
    method: 'POST',
    path: '/:bucket',
    summary: 'Upload a file to a bucket.',
    params: Type.Object({ bucket: Type.String() }),
    response: { status: 200, schema: format.schema },
    handler: async (context, request) =>
      format.present(await receiveUpload(context, request, requireBucket(request.params.bucket))),
  }),
];
