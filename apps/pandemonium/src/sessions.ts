import {
  isLive,
  loadSnapshot,
  loadTopics,
  Tokens,
  topicsOfSnapshot,
  type Identity,
} from '@eludris/chat';
import type { Database, Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';
import pLimit from 'p-limit';
import type { Connection } from './connection';
import type { Feed } from './events/feed';
import type { Hub } from './events/hub';
import type { Delivery } from './events/recent';
import { Subscriber } from './events/subscriber';
import { Encoded } from './formats';
import type { Presence } from './presence';

/** When thousands connect at once, this keeps each handshake short and the memory for them small. */
const HANDSHAKES_AT_ONCE = 64;

/** Puts a connection on the feed, from a snapshot or from its cursor, with no gap in between. */
export class Sessions {
  private readonly tokens: Tokens;
  private readonly inTurn = pLimit(HANDSHAKES_AT_ONCE);

  constructor(
    private readonly database: Database,
    private readonly feed: Feed,
    private readonly hub: Hub,
    private readonly presence: Presence,
  ) {
    this.tokens = new Tokens(database.tokenSecret);
  }

  /** With `resumeFrom`, tries to replay, and falls back to RESYNC and a snapshot. */
  begin(connection: Connection, token: string, resumeFrom?: { cursor: unknown }): Promise<void> {
    return this.inTurn(async () => {
      if (!connection.isOpen) return;
      const identity = await this.tokens.read(token.trim().replace(/^Bearer +/i, ''));
      if (!identity) return connection.close('invalidCredentials');
      if (resumeFrom && (await this.resume(connection, identity, resumeFrom.cursor))) return;
      if (resumeFrom) connection.send({ op: 'RESYNC' });
      await this.authenticate(connection, identity);
    });
  }

  private async authenticate(connection: Connection, identity: Identity): Promise<void> {
    const moment = await this.lookAt(identity, (db, userId) =>
      loadSnapshot(db, userId, connection.preferences),
    );
    if (!moment) return connection.close('invalidCredentials');
    await this.arrive(connection, identity.userId, true);
    await this.reach(moment.seq);
    const since = this.feed.recent.between(moment.seq, this.feed.position);
    if (!since) return connection.close('serverError');

    const greeting = new Encoded({
      op: 'AUTHENTICATED',
      d: moment.seen,
      s: this.feed.cursorAt(moment.seq),
    });
    connection.backlogLimit += greeting.json.length;
    connection.send(greeting);
    this.follow(subscriberFor(connection, identity, topicsOfSnapshot(moment.seen)), since);
  }

  /** Returns false, having sent nothing, when the missed events cannot all be replayed. */
  private async resume(
    connection: Connection,
    identity: Identity,
    cursor: unknown,
  ): Promise<boolean> {
    const moment = await this.lookAt(identity, loadTopics);
    if (!moment) {
      connection.close('invalidCredentials');
      return true;
    }
    await this.reach(moment.seq);
    const from = this.feed.readCursor(cursor);
    if (from === undefined || from > moment.seq) return false;
    const missed = this.feed.recent.between(from, this.feed.position);
    if (!missed || !this.feed.recent.fitWindow(missed)) return false;

    // We know what the user may see now. What they could see at the cursor follows from that.
    const subscriber = subscriberFor(connection, identity, moment.seen);
    subscriber.rewind(missed.slice(0, moment.seq - from));
    this.follow(subscriber, missed);
    connection.send({ op: 'RESUMED', s: this.feed.cursorAt(this.feed.position) });
    await this.arrive(connection, identity.userId, false);
    return true;
  }

  /** Reads something about a live session's user, with the number of the last event before it. */
  private lookAt<Seen>(identity: Identity, look: (db: Queries, userId: Id) => Promise<Seen>) {
    return this.database.snapshot(async (db) => {
      if (!(await isLive(db, identity))) return undefined;
      const { last_event: seq } = await db
        .selectFrom('instance')
        .select('last_event')
        .executeTakeFirstOrThrow();
      return { seq, seen: await look(db, identity.userId) };
    });
  }

  private async reach(seq: number): Promise<void> {
    if (this.feed.position < seq) await this.feed.catchUp();
  }

  private async arrive(connection: Connection, userId: Id, alwaysTell: boolean): Promise<void> {
    if (!connection.isOpen) return;
    connection.webSocket.once('close', () => this.presence.leave(userId));
    await this.presence.arrive(userId, alwaysTell);
  }

  /** `backlog` must reach up to the feed's position, with no await since it was taken. */
  private follow(subscriber: Subscriber, backlog: Delivery[]): void {
    const { connection } = subscriber;
    for (const delivery of backlog) {
      // That someone was typing a while ago is no news.
      if (!subscriber.hears(delivery) || delivery.op.startsWith('TYPING_')) continue;
      connection.backlogLimit += delivery.encoded.json.length;
      subscriber.receive(delivery);
    }
    if (connection.isOpen) this.hub.add(subscriber);
  }
}

const subscriberFor = (connection: Connection, { userId, sessionId }: Identity, topics: Id[]) =>
  new Subscriber(connection, userId, new Set([userId, sessionId, ...topics]));
