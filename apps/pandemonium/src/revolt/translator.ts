/** One queue for all Revolt connections, in which each event is translated once and keeps its place. */
import type { Identity } from '@eludris/chat';
import type { Dependencies } from '@eludris/http';
import { present, toUlid, translateEvent } from '@eludris/revolt';
import { ApiError, type GatewayEvent, type Id, type Snapshot } from '@eludris/todel';
import type { Connection } from '../connection';
import type { Delivery } from '../events/delivery';
import type { Feed } from '../events/feed';
import { Subscriber } from '../events/subscriber';
import { Encoded } from '../formats';
import { layoutChangedBy, loadLayout } from './layouts';

/** These share their look-ups. */
const EVENTS_AT_ONCE = 200;
const MAX_WAITING = 50_000;
const LOGOUT = new Encoded({ type: 'Logout' });

export class RevoltSubscriber extends Subscriber {
  readonly sessionId: Id;
  readonly isBot: boolean;
  /** Our event also comes when only the count of mentions has changed. */
  private readonly readUpTo: Map<Id, Id>;

  constructor(
    connection: Connection,
    { userId, sessionId }: Identity,
    topics: Id[],
    { user, unreads }: Snapshot,
    private readonly translator: Translator,
  ) {
    super(connection, userId, new Set([userId, sessionId, ...topics]));
    this.sessionId = sessionId;
    this.isBot = !!user.bot;
    const read = unreads.filter(({ last_read_id }) => last_read_id > 0);
    this.readUpTo = new Map(read.map((each) => [each.channel_id, each.last_read_id]));
  }

  protected override hand(delivery: Delivery, encoded: Encoded): void {
    if (delivery.op === 'READ_MARKER_UPDATE') {
      const { channel_id, last_read_id } = (
        encoded.payload as Extract<GatewayEvent, { op: 'READ_MARKER_UPDATE' }>
      ).d;
      if (last_read_id <= (this.readUpTo.get(channel_id) ?? 0)) return;
      this.readUpTo.set(channel_id, last_read_id);
    }
    this.translator.add(this, delivery, encoded);
  }
}

interface Job {
  delivery: Delivery;
  encoded: Encoded;
  subscribers: RevoltSubscriber[];
}

export class Translator {
  private readonly waiting: Job[] = [];
  /** By our own frame. A connection that is catching up comes for it later than the others. */
  private readonly done = new WeakMap<
    Encoded,
    { frame: Encoded | undefined; layoutId: Id | undefined }
  >();
  private isRunning = false;

  constructor(
    private readonly dependencies: Pick<Dependencies, 'database' | 'log'>,
    private readonly feed: Feed,
  ) {}

  add(subscriber: RevoltSubscriber, delivery: Delivery, encoded: Encoded): void {
    const last = this.waiting.at(-1);
    if (last?.encoded === encoded) last.subscribers.push(subscriber);
    else if (this.waiting.length >= MAX_WAITING) subscriber.connection.close('serverError');
    else this.waiting.push({ delivery, encoded, subscribers: [subscriber] });
    if (this.isRunning) return;
    this.isRunning = true;
    setImmediate(() => void this.run());
  }

  private async run(): Promise<void> {
    while (this.waiting.length > 0) {
      const jobs = this.waiting.splice(0, EVENTS_AT_ONCE);
      await this.send(jobs).catch((error: unknown) => {
        if (!(error instanceof ApiError))
          this.dependencies.log.error({ err: error }, 'Could not translate an event');
        // They have a gap, which only a fresh start mends.
        for (const { subscribers } of jobs)
          for (const each of subscribers) each.connection.close('serverError');
      });
    }
    this.isRunning = false;
  }

  private async send(jobs: Job[]): Promise<void> {
    await this.translate(jobs.filter(({ encoded }) => !this.done.has(encoded)));
    const relisted = new Map<Id, Set<Subscriber>>();
    for (const { delivery, encoded, subscribers } of jobs) {
      const { frame, layoutId } = this.done.get(encoded) ?? {};
      for (const subscriber of subscribers) {
        if (frame) subscriber.connection.deliver(frame);
        if (layoutId !== undefined)
          relisted.set(layoutId, (relisted.get(layoutId) ?? new Set()).add(subscriber));
        if (delivery.op === 'LOGOUT') await this.logOut(subscriber, delivery.audience.to);
      }
    }
    for (const [sphereId, subscribers] of relisted) {
      const updateFor = await this.dependencies.database.snapshot((db) => loadLayout(db, sphereId));
      // The layout is newer than its event, so what each may see must be as new.
      await this.feed.catchUp();
      for (const { connection, topics } of subscribers) {
        const update = updateFor(topics);
        if (update) connection.deliver(update);
      }
    }
  }

  private async translate(jobs: Job[]): Promise<void> {
    const events = jobs.map((job) => ({ ...job, event: job.encoded.payload as GatewayEvent }));
    const translated = await present(this.dependencies.database.db, undefined, (facts) =>
      events.map(({ event, delivery }) =>
        translateEvent(facts, event, delivery.audience.to[0] ?? -1),
      ),
    );
    events.forEach(({ encoded, event }, at) => {
      const frame = translated[at] && new Encoded(translated[at]);
      this.done.set(encoded, { frame, layoutId: layoutChangedBy(event) });
    });
  }

  private async logOut(
    { connection, userId, sessionId, isBot }: RevoltSubscriber,
    endedIds: Id[],
  ): Promise<void> {
    const auth = { type: 'Auth', user_id: toUlid(userId) };
    if (!isBot && endedIds.length === 1)
      connection.deliver(
        new Encoded({ ...auth, event_type: 'DeleteSession', session_id: toUlid(sessionId) }),
      );
    else if (!isBot) {
      const { db } = this.dependencies.database;
      const spared = await db
        .selectFrom('sessions')
        .select('id')
        .where('user_id', '=', userId)
        .orderBy('id')
        .executeTakeFirst();
      const exclude_session_id = spared && toUlid(spared.id);
      connection.deliver(
        new Encoded({ ...auth, event_type: 'DeleteAllSessions', exclude_session_id }),
      );
    }
    connection.deliver(LOGOUT);
    connection.close('invalidCredentials');
  }
}
