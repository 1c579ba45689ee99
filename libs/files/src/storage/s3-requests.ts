/** Signed requests to a bucket, repeated through the faults that S3 tells its clients to expect. */
import { createReadStream } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { S3Bucket } from '@eludris/config';
import { ApiError, storageFull, unavailable } from '@eludris/todel';
import { AwsV4Signer } from 'aws4fetch';
import { request, type Dispatcher } from 'undici';

const ANSWER_TIMEOUT_MS = 60_000;
export const MAX_ATTEMPTS = 5;
const FIRST_PAUSE_MS = 200;
/** No attempt starts later than this, so that a server which hangs is waited for once. */
const RETRY_WITHIN_MS = 20_000;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** S3's XML is flat and has no attributes, so this is all the parsing that it needs. */
export const textsOf = (xml: string, tag: string): string[] =>
  [...xml.matchAll(new RegExp(`<${tag}>([^<]*)</${tag}>`, 'g'))].map(([, text = '']) =>
    text.replace(/&(#?)(\w+);/g, (_, isNumber: string, name: string) =>
      isNumber ? String.fromCodePoint(Number(`0${name}`)) : (ENTITIES[name] ?? ''),
    ),
  );

/** As the signature has it. Some servers check that against the bytes that we send. */
const encoded = (text: string): string =>
  encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );

export interface S3Request {
  method: Dispatcher.HttpMethod;
  /** Without one, it is about the bucket. */
  key?: string;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  /** The path of a file to send. */
  upload?: string;
}

export const outage = (cause: unknown): ApiError => unavailable('file storage (S3)', cause);

/** Doubles, and is spread out so that requests which failed together do not return together. */
export const pauseAfter = (attempt: number): Promise<void> =>
  sleep(FIRST_PAUSE_MS * 2 ** (attempt - 1) * (0.5 + Math.random() / 2));

/** Gives nothing for a 404 about an object, and throws for any other failure. */
export async function sendOnce(
  { url: bucketUrl, ...credentials }: S3Bucket,
  { method, key, query = {}, headers, upload }: S3Request,
): Promise<Dispatcher.ResponseData | undefined> {
  const search = Object.entries(query).map((pair) => pair.map(encoded).join('='));
  const url =
    bucketUrl +
    (key === undefined ? '' : `/${key.split('/').map(encoded).join('/')}`) +
    (search.length > 0 ? `?${search.join('&')}` : '');
  const signed = await new AwsV4Signer({
    ...credentials,
    service: 's3',
    method,
    url,
    headers,
  }).sign();
  const body = upload === undefined ? undefined : createReadStream(upload);
  const response = await request(url, {
    method,
    headers: Object.fromEntries(signed.headers),
    body,
    headersTimeout: ANSWER_TIMEOUT_MS,
  })
    .catch((error: unknown) => Promise.reject(outage(error)))
    .finally(() => body?.destroy());
  const { statusCode: status } = response;
  if (status < 300) return response;

  const [code = ''] = textsOf(await response.body.text().catch(() => ''), 'Code');
  if (status === 404 && method !== 'PUT' && code !== 'NoSuchBucket') return undefined;
  const error = new Error(`S3 answered ${method} with ${status} ${code}`.trim());
  if (status === 507 || code === 'QuotaExceeded') throw storageFull(error);
  const isPassing =
    (status >= 500 && status !== 501) ||
    status === 429 ||
    status === 408 ||
    code === 'RequestTimeout';
  throw isPassing ? outage(error) : error;
}

export const isOutage = (error: unknown): boolean =>
  error instanceof ApiError && error.status === 503;

/** Each of our requests does the same when it is repeated. */
export async function retrying<Result>(attempt: () => Promise<Result>): Promise<Result> {
  const deadline = performance.now() + RETRY_WITHIN_MS;
  for (let count = 1; ; count++) {
    try {
      return await attempt();
    } catch (error) {
      if (!isOutage(error) || count === MAX_ATTEMPTS || performance.now() > deadline) throw error;
      await pauseAfter(count);
    }
  }
}
