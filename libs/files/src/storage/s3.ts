import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import type { S3Bucket } from '@eludris/config';
import { storageFull, unavailable } from '@eludris/todel';
import { AwsV4Signer } from 'aws4fetch';
import { request, type Dispatcher } from 'undici';
import type { Storage } from './storage';

const ANSWER_TIMEOUT_MS = 60_000;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** S3's XML is flat and has no attributes, so this is all the parsing that it needs. */
const textsOf = (xml: string, tag: string): string[] =>
  [...xml.matchAll(new RegExp(`<${tag}>([^<]*)</${tag}>`, 'g'))].map(([, text = '']) =>
    text.replace(/&(#?)(\w+);/g, (_, isNumber: string, name: string) =>
      isNumber ? String.fromCodePoint(Number(`0${name}`)) : (ENTITIES[name] ?? ''),
    ),
  );

export function s3Storage({ url, ...credentials }: S3Bucket): Storage {
  const { origin, pathname } = new URL(url);
  const urlOf = (key: string): string =>
    `${url}/${key.split('/').map(encodeURIComponent).join('/')}`;

  /** Gives nothing for a 404 about an object, and throws for any other failure. */
  async function send(
    method: Dispatcher.HttpMethod,
    target: string,
    headers: Record<string, string> = {},
    body?: Readable,
  ): Promise<Dispatcher.ResponseData | undefined> {
    const signer = new AwsV4Signer({ ...credentials, service: 's3', method, url: target, headers });
    const signed = await signer.sign();
    const response = await request(signed.url, {
      method,
      headers: Object.fromEntries(signed.headers),
      body,
      headersTimeout: ANSWER_TIMEOUT_MS,
    }).catch((error: unknown) => {
      throw unavailable('file storage (S3)', error);
    });
    if (response.statusCode < 300) return response;

    const [code = ''] = textsOf(await response.body.text(), 'Code');
    if (response.statusCode === 404 && method !== 'PUT' && code !== 'NoSuchBucket')
      return undefined;
    const error = new Error(`S3 answered ${method} with ${response.statusCode} ${code}`.trim());
    if (response.statusCode === 507 || code === 'QuotaExceeded') throw storageFull(error);
    throw response.statusCode >= 500 ? unavailable('file storage (S3)', error) : error;
  }

  async function listPage(query: Record<string, string>): Promise<string> {
    const search = new URLSearchParams({ 'list-type': '2', ...query }).toString();
    const response = await send('GET', `${url}?${search}`);
    if (!response) throw new Error(`There is no bucket at ${origin}${pathname}`);
    return response.body.text();
  }

  return {
    async put(key, scratchPath) {
      const length = `${(await stat(scratchPath)).size}`;
      const content = createReadStream(scratchPath);
      try {
        await (await send('PUT', urlOf(key), { 'content-length': length }, content))?.body.dump();
      } finally {
        content.destroy();
      }
    },
    async open(key, range) {
      const headers = range && { range: `bytes=${range.start}-${range.end}` };
      return (await send('GET', urlOf(key), headers))?.body;
    },
    async stat(key) {
      const response = await send('HEAD', urlOf(key));
      if (!response) return undefined;
      await response.body.dump();
      const { etag, 'content-length': length } = response.headers;
      return { size: Number(length), version: String(etag).replace(/[^\w-]/g, '') };
    },
    async remove(key) {
      await (await send('DELETE', urlOf(key)))?.body.dump();
    },
    async list(folder) {
      const keys: string[] = [];
      let token: string | undefined;
      do {
        const more = token === undefined ? undefined : { 'continuation-token': token };
        const page = await listPage({ prefix: `${folder}/`, delimiter: '/', ...more });
        keys.push(...textsOf(page, 'Key').filter((key) => !key.endsWith('/')));
        [token] = textsOf(page, 'NextContinuationToken');
      } while (token);
      return keys;
    },
    check: async () => void (await listPage({ prefix: 'health-check/' })),
  };
}
