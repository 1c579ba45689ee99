import { pipeline } from 'node:stream/promises';
import type { ByteRange, Storage } from '@eludris/files';
import type { ApiRequest } from '@eludris/http';
import { errorCode, invalid } from '@eludris/todel';
import parseRange from 'range-parser';
import type { Context } from '../context';
import { STALL_MS } from './content-cache';

const CLIENT_GONE = ['ERR_STREAM_PREMATURE_CLOSE', 'ERR_STREAM_UNABLE_TO_PIPE'];

type Exchange = ApiRequest['raw'];

export interface Download {
  key: string;
  size: number;
  /** Changes whenever the content does. */
  version: string;
  /** Who may keep it for good. An operator's file can be replaced, so nobody may. */
  caching: 'public' | 'private' | 'none';
  /** What the file is: its type and name. */
  headers: Record<string, string>;
}

const cacheHeaders = ({ version, caching }: Download) => ({
  ETag: `"${version}"`,
  'Cache-Control': caching === 'none' ? 'no-cache' : `${caching}, max-age=31536000, immutable`,
});

/** The headers of a response that carries the whole file. */
export const wholeFileHeaders = (download: Download): Record<string, string | number> => ({
  ...download.headers,
  ...cacheHeaders(download),
  'Accept-Ranges': 'bytes',
  'Content-Length': download.size,
});

function wantedRange({ request, response }: Exchange, download: Download): ByteRange | undefined {
  const { range, 'if-range': condition } = request.headers;
  if (!range?.startsWith('bytes=') || request.method !== 'GET') return undefined;
  if (condition !== undefined && condition !== cacheHeaders(download).ETag) return undefined;

  // The parser refuses a suffix that is longer than the file, where HTTP asks for all of it.
  const isWhole = Number(/^bytes=-(\d+)$/.exec(range)?.[1]) > download.size;
  const ranges = parseRange(download.size, isWhole ? 'bytes=0-' : range, { combine: true });
  if (ranges === -1) {
    response.setHeader('Content-Range', `bytes */${download.size}`);
    throw invalid('range', `The range is outside the file's ${download.size} bytes`, 416);
  }
  // HTTP lets us answer a malformed request, or one for several ranges, with the whole file.
  return ranges === -2 || ranges.length > 1 ? undefined : ranges[0];
}

function isCurrent({ request }: Exchange, download: Download): boolean {
  const tags = request.headers['if-none-match']?.split(',') ?? [];
  const current = ['*', cacheHeaders(download).ETag];
  return tags.some((tag) => current.includes(tag.trim().replace(/^W\//, '')));
}

/** Answers a GET or HEAD. Returns false, having sent nothing, if the object is not in storage. */
export async function sendDownload(
  { files, contents }: Pick<Context, 'contents'> & { files: { storage: Storage } },
  exchange: Exchange,
  download: Download,
): Promise<boolean> {
  const { request, response } = exchange;
  if (isCurrent(exchange, download)) {
    response.writeHead(304, cacheHeaders(download)).end();
    return true;
  }

  const { key, size, caching } = download;
  const range = wantedRange(exchange, download);
  const writeHead = () =>
    response.writeHead(range ? 206 : 200, {
      ...wholeFileHeaders(download),
      ...(range && {
        'Content-Length': range.end - range.start + 1,
        'Content-Range': `bytes ${range.start}-${range.end}/${size}`,
      }),
    });
  if (request.method === 'HEAD' || size === 0) {
    writeHead().end();
    return true;
  }

  const cached = caching !== 'none' && !range ? await contents.load(key, size) : contents.get(key);
  if (cached) {
    contents.lend(cached, response);
    writeHead().end(range ? cached.subarray(range.start, range.end + 1) : cached);
    return true;
  }

  // Bounded even when whole, as a static file may have been replaced by a longer one since.
  const content = await files.storage.open(key, range ?? { start: 0, end: size - 1 });
  if (!content) return false;
  await pipeline(content, writeHead().setTimeout(STALL_MS)).catch((error: unknown) => {
    // That a client has gone away is no fault.
    if (!CLIENT_GONE.includes(errorCode(error) ?? '')) throw error;
  });
  return true;
}
