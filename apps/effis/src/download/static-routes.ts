import { staticKey } from '@eludris/files';
import type { Route } from '@eludris/http';
import { notFound } from '@eludris/todel';
import Type from 'typebox';
import { route, type Context } from '../context';
import type { Version } from '../versions';
import { chargeFetch } from './fetch-limit';
import { contentHeaders, type Disposition } from './headers';
import { sendDownload } from './send';

const staticRoute = (path: string, version: Version, disposition: Disposition): Route<Context> =>
  route({
    method: 'GET',
    path,
    summary: `${disposition === 'inline' ? 'Fetch' : 'Download'} one of the operator's files.`,
    params: Type.Object({ name: Type.String() }),
    auth: 'optional',
    countsAs: 'fetch_file',
    response: { status: 200, bytes: true, ranges: true },
    async handler(context, request) {
      await chargeFetch(context, request, 'static', version.limits.fetch_file);
      const { name } = request.params;
      const key = staticKey(name);
      const info = await context.files.storage.stat(key);
      if (!info) throw notFound();
      const type = await context.staticTypes.of(key, info.version);
      const headers = contentHeaders(type, name, disposition);
      const download = { ...info, key, caching: 'none' as const, headers };
      if (!(await sendDownload(context, request.raw, download))) throw notFound();
    },
  });

export const staticRoutes = (version: Version): Route<Context>[] => [
  staticRoute('/static/:name', version, 'inline'),
  staticRoute('/static/:name/download', version, 'attachment'),
];
