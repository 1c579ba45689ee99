import { pipeline } from 'node:stream/promises';
import type { Storage } from '@eludris/files';
import type { ApiRequest } from '@eludris/http';
import { errorCode } from '@eludris/todel';

/** A download that nobody reads for this long gives up its socket and its open file. */
const STALL_MS = 120_000;

export interface Download {
  key: string;
  size: number;
  headers: Record<string, string>;
}

export async function sendDownload(
  storage: Storage,
  { response }: ApiRequest['raw'],
  { key, size, headers }: Download,
): Promise<void> {
  const content = await storage.open(key);
  if (!content) throw new Error(`${key} is missing from storage`);
  response.setTimeout(STALL_MS).writeHead(200, { ...headers, 'Content-Length': size });
  await pipeline(content, response).catch((error: unknown) => {
    // That a client has gone away is no fault.
    if (errorCode(error) !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  });
}
