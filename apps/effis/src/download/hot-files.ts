import type { IncomingMessage, ServerResponse } from 'node:http';
import { counterKey, type LenientLimiter, type Limit, type Usage } from '@eludris/bus';
import type { Recheck } from '@eludris/files';
import {
  COMMON_HEADERS,
  rateLimitHeaders,
  ReadyHead,
  type AddressReader,
  type Api,
} from '@eludris/http';
import { LRUCache } from 'lru-cache';
import type { ContentCache } from './content-cache';

/** How long a lookup is trusted, and so how long a removed file can still be served. */
const FRESH_MS = 2000;

const MAX_URLS = 5000;
const MAX_URL_LENGTH = 256;

export interface HotFile {
  key: string;
  headers: Record<string, string | number>;
  bucket: string;
  limit: Limit;
  limitHeaders: Api<never>['limitHeaders'];
  /** When the database last confirmed the file, by `performance.now()`. */
  checkedAt: number;
  /** For a file that can be locked, which must not be served for a moment longer. */
  recheck: Recheck | undefined;
}

type ReadyFile = HotFile & { head: ReadyHead };

/**
 * Answers repeats of a plain GET from memory, ahead of Express, whose routing costs several
 * times what sending a small file does. Anything unusual takes the ordinary way.
 */
export class HotFiles {
  private readonly byUrl = new LRUCache<string, ReadyFile>({ max: MAX_URLS });
  private readonly answers: (() => void)[] = [];

  constructor(
    private readonly contents: ContentCache,
    private readonly limiter: LenientLimiter,
    private readonly readAddress: AddressReader,
  ) {}

  remember(url: string, file: HotFile): void {
    if (url.length > MAX_URL_LENGTH || !this.contents.get(file.key)) return;
    const head = Object.entries({ ...COMMON_HEADERS, ...file.headers })
      .flat()
      .map(String);
    this.byUrl.set(url, { ...file, head: new ReadyHead(head) });
  }

  answer(request: IncomingMessage, response: ServerResponse, pass: () => void): void {
    const { method, url = '', headers } = request;
    const isPlain =
      method === 'GET' && !headers.range && !headers['if-none-match'] && !headers.authorization;
    const file = isPlain ? this.byUrl.get(url) : undefined;
    if (!file || performance.now() - file.checkedAt > FRESH_MS) return pass();
    if (!file.recheck) return this.serve(file, request, response, pass);
    file.recheck((isAllowed) => (isAllowed ? this.serve(file, request, response, pass) : pass()));
  }

  private serve(
    file: ReadyFile,
    request: IncomingMessage,
    response: ServerResponse,
    pass: () => void,
  ): void {
    const bytes = this.contents.get(file.key);
    if (!bytes) return pass();

    const send = (usage: Usage): void => {
      // A refused charge counts for nothing, so the ordinary way can make it again.
      if (usage.refused) return pass();
      this.contents.lend(bytes, response);
      const ownHeaders = (file.limitHeaders ?? rateLimitHeaders)(file.limit, usage, file.bucket);
      file.head.send(response, ownHeaders, bytes);
    };
    const key = counterKey(this.readAddress(request).network, file.bucket, file.limit);
    const usage = this.limiter.chargeOnTrust(key, file.limit);
    if (usage instanceof Promise) usage.then(send, pass);
    else if (this.answers.push(() => send(usage)) === 1) setImmediate(this.sendAll);
  }

  /** Reading all waiting requests, and then answering them in one go, wakes the peer less often. */
  private readonly sendAll = (): void => {
    for (const send of this.answers.splice(0)) send();
  };
}
