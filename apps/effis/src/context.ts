import type { Config } from '@eludris/config';
import type { FileStore } from '@eludris/files';
import { routeFactory } from '@eludris/http';
import { FILE_BUCKETS, invalid, type FileBucket, type FileInfo } from '@eludris/todel';
import type { TSchema } from 'typebox';

export interface Context {
  config: Config;
  files: FileStore;
}

export const route = routeFactory<Context>();

/** All that differs between the protocol versions of the file routes. */
export interface FileFormat {
  schema: TSchema;
  present(file: FileInfo): object;
}

export function requireBucket(name = 'attachments'): FileBucket {
  const bucket = FILE_BUCKETS.find((known) => known === name);
  if (!bucket) throw invalid('bucket', `bucket must be one of ${FILE_BUCKETS.join(', ')}`);
  return bucket;
}
