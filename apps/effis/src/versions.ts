import type { Limit } from '@eludris/bus';
import type { Config } from '@eludris/config';
import { V03, V04, type Api, type Route } from '@eludris/http';
import {
  FileData,
  invalid,
  notFound,
  presentFile,
  v03,
  type ApiError,
  type FileInfo,
} from '@eludris/todel';
import type { TSchema } from 'typebox';
import type { Context } from './context';
import { proxyFile } from './proxy';

/** All that differs between the two protocol versions of the file routes. */
export interface Version extends Omit<Api<Context>, 'routes'> {
  limits: Record<'assets' | 'attachments' | 'fetch_file', Limit>;
  /** Routes that the other version lacks. */
  ownRoutes: Route<Context>[];
  fileSchema: TSchema;
  presentFile: (file: FileInfo) => object;
  notAnId: () => ApiError;
  /** Which attachments get a key when their upload does not say whether it is private. */
  givesKeys: 'never' | 'with a token' | 'always';
}

/** Reads carry the byte headers too, as zeros. */
const withByteHeaders = (limits: Version['limits']): Version['limits'] => ({
  ...limits,
  fetch_file: { ...limits.fetch_file, file_size_limit: 0 },
});

export const versionsOf = (
  { rateLimits }: Config,
  instanceId: number,
): [current: Version, root: Version] => [
  {
    ...V04,
    limits: withByteHeaders(rateLimits.v04.effis),
    ownRoutes: [proxyFile],
    fileSchema: FileData,
    presentFile,
    notAnId: () => invalid('id', 'id must be a whole number'),
    givesKeys: 'with a token',
  },
  {
    ...V03,
    limits: withByteHeaders(rateLimits.v03.effis),
    ownRoutes: [],
    fileSchema: v03.FileData,
    presentFile: (file) => v03.presentFile(file, instanceId),
    notAnId: notFound,
    givesKeys: 'never',
  },
];
