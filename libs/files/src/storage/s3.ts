import { stat } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type { S3Bucket } from '@eludris/config';
import type { Dispatcher } from 'undici';
import {
  MAX_ATTEMPTS,
  outage,
  pauseAfter,
  retrying,
  sendOnce,
  textsOf,
  type S3Request,
} from './s3-requests';
import type { ByteRange, Storage } from './storage';

/** Providers bill each request, so a check goes by the last one for this long. */
const TRUST_SUCCESS_MS = 15 * 60_000;
const TRUST_FAILURE_MS = 1000;

const rangeHeader = (start: number, end?: number) => ({ range: `bytes=${start}-${end ?? ''}` });

class S3Storage implements Storage {
  private lastCheck: { outcome: Promise<unknown>; until: number } | undefined;

  constructor(private readonly bucket: S3Bucket) {}

  async put(key: string, upload: string): Promise<void> {
    const headers = { 'content-length': `${(await stat(upload)).size}` };
    await (await this.send({ method: 'PUT', key, headers, upload }))?.body.dump();
  }

  async open(key: string, range?: ByteRange): Promise<Readable | undefined> {
    const first = await this.send({
      method: 'GET',
      key,
      headers: range && rangeHeader(range.start, range.end),
    });
    if (!first) return undefined;
    // Its reader hears of an error, whenever it starts to read.
    first.body.on('error', () => undefined);
    const content = Readable.from(this.resuming(key, first, range), { objectMode: false });
    // One that is closed unread would else keep its connection.
    return content.once('close', () => first.body.destroy());
  }

  async stat(key: string): ReturnType<Storage['stat']> {
    const response = await this.send({ method: 'HEAD', key });
    if (!response) return undefined;
    await response.body.dump();
    const { etag, 'content-length': length } = response.headers;
    return { size: Number(length), version: String(etag).replace(/[^\w-]/g, '') };
  }

  async remove(key: string): Promise<void> {
    await (await this.send({ method: 'DELETE', key }))?.body.dump();
  }

  async list(folder: string): Promise<string[]> {
    const keys: string[] = [];
    let token: string | undefined;
    do {
      const more = token === undefined ? undefined : { 'continuation-token': token };
      const page = await retrying(() =>
        this.listPage({ prefix: `${folder}/`, delimiter: '/', ...more }),
      );
      keys.push(...textsOf(page, 'Key').filter((key) => !key.endsWith('/')));
      [token] = textsOf(page, 'NextContinuationToken');
    } while (token);
    return keys;
  }

  async check(): Promise<void> {
    if (!this.lastCheck || performance.now() > this.lastCheck.until) {
      const outcome = this.listPage({ prefix: 'health-check/' });
      const check = (this.lastCheck = { outcome, until: performance.now() + TRUST_SUCCESS_MS });
      outcome.catch(() => (check.until = performance.now() + TRUST_FAILURE_MS));
    }
    await this.lastCheck.outcome;
  }

  async keepsDeleted(): Promise<boolean> {
    const ask = (topic: string) => retrying(() => this.askBucket({ [topic]: '' }));
    if (!textsOf((await ask('versioning')) ?? '', 'Status').includes('Enabled')) return false;
    const rules = (await ask('lifecycle'))?.split('</Rule>') ?? [];
    const coversAll = (rule: string) => !/<(Prefix|Key|ObjectSize\w+)>[^<]/.test(rule);
    return !rules.some(
      (rule) =>
        /<NoncurrentVersionExpiration>/.test(rule) &&
        textsOf(rule, 'Status').includes('Enabled') &&
        coversAll(rule),
    );
  }

  private async send(request: S3Request): Promise<Dispatcher.ResponseData | undefined> {
    try {
      return await retrying(() => sendOnce(this.bucket, request));
    } catch (error) {
      // The next check has reason to ask for itself.
      this.lastCheck = undefined;
      throw error;
    }
  }

  /** The body of an answer. After a break, it goes on from there with the same version. */
  private async *resuming(
    key: string,
    first: Dispatcher.ResponseData,
    range?: ByteRange,
  ): AsyncGenerator<Buffer> {
    let [response, position] = [first, range?.start ?? 0];
    for (let breaks = 1; ; breaks++) {
      try {
        for await (const chunk of response.body as AsyncIterable<Buffer>) {
          position += chunk.length;
          yield chunk;
        }
        return;
      } catch (error) {
        if (breaks === MAX_ATTEMPTS) throw outage(error);
        await pauseAfter(breaks);
        const rest = await this.send({
          method: 'GET',
          key,
          headers: rangeHeader(position, range?.end),
        });
        if (rest?.statusCode !== 206 || rest.headers.etag !== first.headers.etag) {
          rest?.body.on('error', () => undefined).destroy();
          throw outage(error);
        }
        response = rest;
      }
    }
  }

  private async askBucket(query: Record<string, string>): Promise<string | undefined> {
    const response = await sendOnce(this.bucket, { method: 'GET', query });
    return response?.body.text().catch((error: unknown) => Promise.reject(outage(error)));
  }

  private async listPage(query: Record<string, string>): Promise<string> {
    const page = await this.askBucket({ 'list-type': '2', ...query });
    const { origin, pathname } = new URL(this.bucket.url);
    if (page === undefined) throw new Error(`There is no bucket at ${origin}${pathname}`);
    return page;
  }
}

export const s3Storage = (bucket: S3Bucket): Storage => new S3Storage(bucket);
