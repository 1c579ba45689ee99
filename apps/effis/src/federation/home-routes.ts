/** Hosts' files, for our users. A host sees our address, and never theirs. */
import { createReadStream } from 'node:fs';
import { countRows } from '@eludris/db';
import {
  asOutage,
  passBack,
  pathOf,
  type Peer,
  type Peering,
  type PeerReply,
} from '@eludris/federation';
import { fitName, sniff, withoutMetadata, type NewFile, type Received } from '@eludris/files';
import type { ApiRequest, Route } from '@eludris/http';
import {
  FileData,
  FileKey,
  forbidden,
  SizeQuery,
  unavailable,
  wantedSide,
  type Id,
} from '@eludris/todel';
import Type, { type Static } from 'typebox';
import { requireBucket, route, type Context } from '../context';
import { NOT_FOR_CACHES } from '../download/access';
import { chargeFetch } from '../download/fetch-limit';
import { contentHeaders, type Disposition } from '../download/headers';
import { sendDownload } from '../download/send';
import { receiveUpload } from '../upload/receive';
import type { Version } from '../versions';
import type { ForeignFiles } from './foreign-files';

const PLACE = { host: Type.String(), bucket: Type.Optional(Type.String()) };
const FileParams = Type.Object({ ...PLACE, id: Type.String({ pattern: '^\\d{1,39}$' }) });
const Flag = Type.Optional(Type.Boolean());
const A_FILE = { status: 200, schema: FileData };

const outage =
  (isRead: boolean) =>
  (error: unknown): never => {
    throw asOutage(error, { isRead });
  };

function sendOn(
  peering: Peering,
  peer: Peer,
  userId: Id,
  { path, size, hash }: Received,
  file: NewFile,
): Promise<PeerReply> {
  const query = new URLSearchParams({
    name: fitName(file.name),
    private: String(!!file.isPrivate),
    public: String(file.isPrivate === false),
    transient: String(!!file.isTransient),
    spoiler: String(file.spoiler),
  });
  return peering.call(peer, {
    ...{ kind: 'file', method: 'POST', userId },
    path: `${pathOf(['this', file.bucket])}?${query.toString()}`,
    upload: { open: () => createReadStream(path), size, sha256: Buffer.from(hash, 'hex') },
  });
}

const uploadRoute = (path: string, peering: Peering, version: Version): Route<Context> =>
  route({
    method: 'POST',
    path,
    summary: 'Upload a file to a host.',
    auth: 'required',
    params: Type.Object(PLACE),
    query: Type.Object({ private: Flag, transient: Flag }),
    response: { status: 200 },
    async handler(context, request) {
      const {
        caller: { userId },
        params,
      } = request;
      const peer = await peering.find(params.host);
      if (
        (await countRows(context.db, 'visits', {
          user_id: userId,
          peer_id: peer.id,
          state: 'VISITING',
        })) === 0
      )
        throw forbidden(`You are not visiting ${peer.host}. Join something there first`);
      await receiveUpload(context, request, requireBucket(params.bucket), version, {
        isPassedOn: true,
        async keep(content, file, write) {
          // Here, as a host that is told where a photo was taken cannot be made to forget it.
          const clean = context.config.stripMetadata
            ? await withoutMetadata(content, await sniff(content.path), write)
            : content;
          passBack(
            peer.host,
            A_FILE,
            await sendOn(peering, peer, userId, clean, file),
            request.raw,
          );
        },
      }).catch(outage(false));
    },
  });

export function homeRoutes(
  peering: Peering,
  foreign: ForeignFiles,
  version: Version,
): Route<Context>[] {
  /** A browser sends no token for a picture, so anyone may ask. It must be an instance that we have met. */
  async function source(context: Context, request: ApiRequest<Static<typeof FileParams>>) {
    const bucket = requireBucket(request.params.bucket);
    await chargeFetch(context, request, bucket, version.limits.fetch_file);
    return { bucket, peer: await peering.find(request.params.host) };
  }
  const READING = {
    method: 'GET',
    summary: "Fetch a host's file.",
    auth: 'optional',
    params: FileParams,
    response: { status: 200 },
  } as const;

  const dataRoute = (path: string): Route<Context> =>
    route({
      ...READING,
      path,
      query: Type.Object({ key: FileKey }),
      async handler(context, request) {
        const [{ peer, bucket }, { key }] = [await source(context, request), request.query];
        const path =
          pathOf(['this', bucket, request.params.id, 'data']) +
          (key ? `?key=${encodeURIComponent(key)}` : '');
        request.raw.response.setHeader(...NOT_FOR_CACHES);
        await peering
          .call(peer, { kind: 'file', method: 'GET', path })
          .then((reply) => passBack(peer.host, A_FILE, reply, request.raw))
          .catch(outage(true));
      },
    });

  const contentRoute = (path: string, disposition: Disposition): Route<Context> =>
    route({
      ...READING,
      path,
      query: Type.Object({ ...SizeQuery.properties, key: FileKey }),
      async handler(context, request) {
        const [{ peer, bucket }, { key }] = [await source(context, request), request.query];
        const file = await foreign
          .get(peer, { bucket, id: request.params.id, size: wantedSide(request.query), key })
          .catch(outage(true));
        const isSent = await sendDownload(foreign.shelf, request.raw, {
          key: file.objectKey,
          size: file.size,
          version: file.hash,
          caching: 'private',
          headers: contentHeaders(file.contentType, file.name, disposition),
        });
        // It was pushed out of the cache this very moment.
        if (!isSent) throw unavailable('file');
      },
    });

  return [
    ...['/:host', '/:host/:bucket'].map((path) => uploadRoute(path, peering, version)),
    // The order matters, as `/:bucket/:id` would also match `/:id/data`.
    ...['/:host/:id', '/:host/:bucket/:id'].flatMap((path) => [
      dataRoute(`${path}/data`),
      contentRoute(`${path}/download`, 'attachment'),
      contentRoute(path, 'inline'),
    ]),
  ];
}
