import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { OutboundError, TooLargeError } from '@eludris/outbound';
import { invalid } from '@eludris/todel';
import Type from 'typebox';
import { route } from './context';
import { STALL_MS } from './download/content-cache';

const RELAYED = /^(image\/(png|jpeg|gif|webp)|video\/(mp4|webm|quicktime))$/;

function asValidationError(error: unknown): never {
  if (!(error instanceof OutboundError)) throw error;
  throw invalid(error instanceof TooLargeError ? 'data' : 'url', error.message);
}

export const proxyFile = route({
  method: 'GET',
  path: '/proxy',
  summary: "Relay an image or a video, so that its host does not learn the viewer's address.",
  auth: 'optional',
  bucket: 'proxy_file',
  query: Type.Object({ url: Type.String({ examples: ['https://example.org/photo.png'] }) }),
  response: { status: 200, bytes: true },
  handler: ({ config, files, outbound }, { query, raw: { response } }) =>
    // Through a scratch file, as only the last byte shows whether the file is within the limit.
    files.scratch.use(async (write) => {
      const { mediaType, path, size } = await outbound(query.url, async (fetched) => {
        if (!RELAYED.test(fetched.mediaType))
          throw invalid('data', 'Only common images and videos are relayed');
        return {
          ...(await write(fetched.read(config.proxyFileSize))),
          mediaType: fetched.mediaType,
        };
      }).catch(asValidationError);

      response.setTimeout(STALL_MS).writeHead(200, {
        'Content-Type': mediaType,
        'Content-Length': size,
        'Content-Disposition': 'inline',
        'Cache-Control': 'public, max-age=7200',
      });
      // The head has gone out, so a broken connection is all that the client can be told.
      await pipeline(createReadStream(path), response).catch(() => undefined);
    }),
});
