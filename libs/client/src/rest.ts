import type { ErrorResponse } from '@eludris/todel';
import { EludrisError } from './errors';

const REQUEST_TIMEOUT_MS = 30_000;

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Doubles from a quarter of a second, and is spread out so that clients do not all return at once. */
export const backoffMs = (attempt: number): number =>
  Math.min(15_000, 250 * 2 ** attempt) * (0.5 + Math.random() / 2);

export interface Answer {
  status: number;
  header(name: string): string | null;
  text: string;
}

/** Runs after each wait, since what was right to send before it may not be now. It throws to end the call. */
export type Recheck = (mayHaveArrived: boolean) => Promise<void>;

export interface Exchange {
  /** Calls with the same key share a rate limit. */
  limitKey: string;
  /** Whether doing it twice is the same as doing it once. */
  isRepeatable: boolean;
  send(): Promise<Answer>;
  recheck?: Recheck;
  /** For a protocol version whose errors have another shape. */
  readError?(body: unknown): Partial<ErrorResponse> | undefined;
}

export async function answerOf(response: Response): Promise<Answer> {
  return {
    status: response.status,
    header: (name) => response.headers.get(name),
    text: await response.text(),
  };
}

export const fetchAnswer = async (url: string, request: RequestInit): Promise<Answer> =>
  answerOf(await fetch(url, { ...request, signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS) }));

/** With no time limit, as it can be large. */
export async function fetchBlob(url: string, headers?: Record<string, string>): Promise<Blob> {
  const response = await fetch(url, { headers });
  if (response.ok) return response.blob();
  throw new EludrisError(
    response.status,
    parse(await response.text()) as ErrorResponse | undefined,
  );
}

/** For an Idempotency-Key. */
export const randomKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-');

function parse(text: string): unknown {
  try {
    return JSON.parse(text) as unknown;
  } catch {
    // An empty body, or a proxy's error page.
    return undefined;
  }
}

/** Our own 503 means that nothing was done. After any other outage, that is not known. */
const isUndone = ({ status, response }: EludrisError): boolean =>
  status === 503 && response?.type === 'SERVER';

/** Sends requests, waiting out rate limits and retrying where that is safe. */
export class Rest {
  private readonly blockedUntil = new Map<string, number>();

  constructor(
    private readonly maxWaitMs = 60_000,
    private readonly maxAttempts = 9,
  ) {}

  async run(exchange: Exchange): Promise<unknown> {
    let [hasWaited, mayHaveArrived] = [false, false];
    for (let attempt = 0; ; hasWaited = true) {
      const wait = (this.blockedUntil.get(exchange.limitKey) ?? 0) - Date.now();
      const mustWait = wait > 0 && wait <= this.maxWaitMs;
      if (mustWait) await sleep(wait);
      if (mustWait || hasWaited) await exchange.recheck?.(mayHaveArrived);

      let error: EludrisError;
      try {
        const answer = await exchange.send();
        this.noteLimit(exchange.limitKey, answer);
        const body = parse(answer.text);
        if (answer.status < 300) return body;
        const response = exchange.readError?.(body) ?? (body as Partial<ErrorResponse> | undefined);
        error = new EludrisError(answer.status, response);
      } catch (cause) {
        error = new EludrisError(0, undefined, { cause });
      }
      mayHaveArrived ||= error.status !== 429 && !isUndone(error);
      await sleep(
        this.pauseBeforeRetry(error, exchange, error.status === 429 ? attempt : attempt++),
      );
    }
  }

  /** Throws the error when there is to be no retry. */
  private pauseBeforeRetry(
    error: EludrisError,
    { isRepeatable }: Exchange,
    attempt: number,
  ): number {
    const { retry_after = Infinity, bytes_left } = error.response ?? {};
    // A file may be larger than the whole byte budget, which no waiting cures.
    if (error.status === 429 && bytes_left === undefined && retry_after <= this.maxWaitMs)
      return retry_after;
    const isSafe = isUndone(error) || (isRepeatable && [0, 502, 503, 504].includes(error.status));
    if (!isSafe || attempt + 1 >= this.maxAttempts) throw error;
    return backoffMs(attempt);
  }

  private noteLimit(key: string, answer: Answer): void {
    const [count = 0, max, start = 0, length = 0] = [
      'Request-Count',
      'Max',
      'Last-Reset',
      'Reset',
    ].map((name) => Number(answer.header(`X-RateLimit-${name}`)));
    // However wrong our clock is, a window cannot end later than its length from now.
    if (max && count >= max) this.blockedUntil.set(key, Math.min(start, Date.now()) + length);
    else this.blockedUntil.delete(key);
  }
}
