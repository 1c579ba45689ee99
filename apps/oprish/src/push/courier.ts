/** Takes notices to push services. Each service has its own queue, so a slow one holds up no other. */
import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Config, Logger } from '@eludris/config';
import type { Database } from '@eludris/db';
import { createPoster, OutboundError, type Poster, type PostAnswer } from '@eludris/outbound';
import type { Notice } from '@eludris/todel';
import { LRUCache } from 'lru-cache';
import pLimit, { type LimitFunction } from 'p-limit';
import { generateRequestDetails, getVapidHeaders } from 'web-push';
import { pushKeysOf } from './keys';
import type { Device } from './recipients';

const AT_ONCE_PER_SERVICE = 16;
const MAX_WAITING = 50_000;
/** For so long a service keeps a push for a device that is off. */
const KEEP_SECONDS = 86_400;
const RETRY_MS = { usual: 2000, longest: 60_000 };
/** A signature is good for 12 hours, and Apple asks not to get a new one more than hourly. */
const SIGNATURE_KEEP_MS = 2 * 3_600_000;

/** Whom a service may turn to about us. Apple refuses `localhost`. */
function contactOf({ email, urls }: Config): string {
  const { protocol, hostname, origin } = new URL(urls.oprish);
  if (protocol === 'https:' && hostname !== 'localhost') return origin;
  return `mailto:${email?.address ?? 'operator@example.org'}`;
}

/** A service keeps one push for each topic. It can read the topic, which must not tell who shares a channel. */
const topicOf = ({ tag }: Notice, secret: string): string =>
  createHmac('sha256', secret).update(tag).digest('base64url').slice(0, 32);

export class Courier {
  private readonly post: Poster;
  private readonly queues = new Map<string, LimitFunction>();
  private readonly signatures = new LRUCache<string, string>({ max: 100, ttl: SIGNATURE_KEEP_MS });
  /** By session and tag. A newer notice takes the place of one that has not left yet. */
  private readonly waiting = new Map<string, Notice>();
  private readonly unfinished = new Set<Promise<void>>();

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly log: Logger,
  ) {
    this.post = createPoster(config.outbound);
  }

  send(device: Device, notice: Notice): void {
    const key = `${device.session_id} ${notice.tag}`;
    if (this.waiting.has(key)) return void this.waiting.set(key, notice);
    if (this.unfinished.size >= MAX_WAITING)
      return this.log.warn('A push was skipped: too many are waiting');
    this.waiting.set(key, notice);
    const running = this.deliver(device, key)
      .catch((error: unknown) => this.log.warn({ err: error }, 'A push failed'))
      .finally(() => this.unfinished.delete(running));
    this.unfinished.add(running);
  }

  async finished(): Promise<void> {
    await Promise.all(this.unfinished);
  }

  private async deliver(device: Device, key: string): Promise<void> {
    const { origin } = new URL(device.endpoint);
    let notice: Notice | undefined;
    const attempt = () =>
      this.inTurnAt(origin, () => {
        notice = this.waiting.get(key) ?? notice;
        this.waiting.delete(key);
        return notice && this.postTo(device, origin, notice);
      });

    let answer = await attempt();
    if (answer && (answer.status === 0 || answer.status === 429 || answer.status >= 500)) {
      // Put back, so that it cannot overtake a newer one.
      if (!notice || this.waiting.has(key)) return;
      this.waiting.set(key, notice);
      const waitMs = Math.min(answer.retryAfterMs ?? RETRY_MS.usual, RETRY_MS.longest);
      await sleep(waitMs, undefined, { ref: false });
      answer = await attempt();
    }
    if (!answer || (answer.status >= 200 && answer.status < 300)) return;
    if (answer.status === 404 || answer.status === 410) return this.drop(device);
    // The rest of an endpoint is a secret.
    this.log.warn({ service: origin, status: answer.status }, 'A push service did not take a push');
  }

  private async inTurnAt<Result>(origin: string, job: () => Result): Promise<Awaited<Result>> {
    const queue = this.queues.get(origin) ?? pLimit(AT_ONCE_PER_SERVICE);
    this.queues.set(origin, queue);
    try {
      return await queue(job);
    } finally {
      if (queue.pendingCount === 0 && queue.activeCount <= 1) this.queues.delete(origin);
    }
  }

  /** Gives nothing if the subscription has ended while it waited, and status 0 for no answer. */
  private async postTo(
    { session_id, endpoint }: Device,
    origin: string,
    notice: Notice,
  ): Promise<PostAnswer | undefined> {
    const keys = await this.database.db
      .selectFrom('push_subscriptions')
      .selectAll()
      .where('session_id', '=', session_id)
      .executeTakeFirst();
    if (keys?.endpoint !== endpoint) return undefined;
    const { headers, body } = generateRequestDetails({ endpoint, keys }, JSON.stringify(notice), {
      TTL: KEEP_SECONDS,
      topic: topicOf(notice, keys.auth),
      urgency: 'high',
    });
    const signed = { ...headers, Authorization: await this.signatureFor(origin) };
    return this.post(endpoint, signed, body).catch((error: unknown) => {
      if (error instanceof OutboundError) return { status: 0 };
      throw error;
    });
  }

  private async signatureFor(origin: string): Promise<string> {
    const known = this.signatures.get(origin);
    if (known) return known;
    const { publicKey, privateKey } = await pushKeysOf(this.database.db);
    const contact = contactOf(this.config);
    const { Authorization } = getVapidHeaders(origin, contact, publicKey, privateKey, 'aes128gcm');
    this.signatures.set(origin, Authorization);
    return Authorization;
  }

  private async drop({ session_id, endpoint }: Device): Promise<void> {
    await this.database.transact(({ db }) =>
      db
        .deleteFrom('push_subscriptions')
        .where((eb) => eb.and({ session_id, endpoint }))
        .execute(),
    );
  }
}
