import {
  findAccount,
  isLive,
  loadSnapshot,
  loadTopics,
  privateUser,
  Tokens,
  type Identity,
} from '@eludris/chat';
import type { Queries } from '@eludris/db';
import type { Dependencies } from '@eludris/http';
import { TOO_MANY_CONNECTIONS, type Id, type Snapshot } from '@eludris/todel';
import pLimit, { type LimitFunction } from 'p-limit';
import type { Connection } from './connection';
import type { Delivery } from './events/delivery';
import type { Feed } from './events/feed';
import type { Hub } from './events/hub';
import { Subscriber } from './events/subscriber';
import { DEAD_CURSOR, UnconfirmedSubscriber } from './events/unconfirmed-subscriber';
import { MemberLists } from './member-lists';
import type { Presence } from './presence';

/** When thousands connect at once, these leave connections to the database for everyone else. */
const TOKEN_CHECKS_AT_ONCE = 2;
const HANDSHAKES_AT_ONCE = { sqlite: 1, mariadb: 6 };

/** Prepares a connection's greeting. The function that it gives sends that, and says what hears the events after it. */
export type Reception = (
  connection: Connection,
  identity: Identity,
  moment: { seq: number; lastId: Id; topics: Id[]; seen: Snapshot },
) => Promise<() => Subscriber>;

/** Puts a connection on the feed, from a snapshot or from its cursor, with no gap in between. */
export class Sessions {
  private readonly tokens: Tokens;
  private readonly memberLists: MemberLists;
  private readonly checking = pLimit(TOKEN_CHECKS_AT_ONCE);
  private readonly greeting: LimitFunction;

  constructor(
    private readonly dependencies: Pick<Dependencies, 'config' | 'database'>,
    private readonly feed: Feed,
    private readonly hub: Hub,
    private readonly presence: Presence,
  ) {
    const { tokenSecret, db, engine } = dependencies.database;
    this.tokens = new Tokens(tokenSecret, dependencies.config);
    this.memberLists = new MemberLists(db);
    this.greeting = pLimit(HANDSHAKES_AT_ONCE[engine]);
  }

  /** With `resumeFrom`, tries to replay, and falls back to RESYNC and a snapshot. */
  async begin(
    connection: Connection,
    token: string,
    resumeFrom?: { cursor: unknown },
    reception = this.ownReception,
  ): Promise<void> {
    const { config, database } = this.dependencies;
    const identity = await this.checking(() =>
      connection.isOpen
        ? this.tokens.authenticate(database.db, token.trim().replace(/^Bearer +/i, ''))
        : undefined,
    );
    if (!connection.isOpen) return;
    // Another dialect has no way to confirm an address.
    if (!identity || (identity.isUnconfirmed && reception !== this.ownReception))
      return connection.close('invalidCredentials');
    const { userId } = identity;
    connection.onKnown?.(userId);
    connection.onKnown = undefined;
    if (this.presence.connectionsOf(userId) >= config.connectionsPerUser)
      return connection.closeSaying(TOO_MANY_CONNECTIONS);

    // Ahead of the snapshot: those who share a batch then find each other online in their
    // snapshots, and need no events for that.
    await this.enter(connection, userId, !resumeFrom);
    await this.greeting(async () => {
      if (!connection.isOpen) return;
      const mayResume = resumeFrom && !identity.isUnconfirmed;
      if (mayResume && (await this.resume(connection, identity, resumeFrom.cursor))) return;
      if (resumeFrom) connection.send({ op: 'RESYNC' });
      if (identity.isUnconfirmed) await this.awaitConfirmation(connection, identity);
      else await this.authenticate(connection, identity, reception);
    });
  }

  private enter(connection: Connection, userId: Id, isFreshLogIn: boolean): Promise<void> {
    const { presence } = this;
    const recorded = presence.arrive(userId, isFreshLogIn);
    connection.onAttention = () => presence.attend(userId, connection.isLooking);
    if (connection.isLooking) connection.onAttention();
    connection.webSocket.once('close', () => {
      connection.setLooking(false);
      presence.leave(userId);
    });
    return recorded;
  }

  private async authenticate(
    connection: Connection,
    identity: Identity,
    reception: Reception,
  ): Promise<void> {
    const { preferences } = connection;
    const federates = this.dependencies.config.federation.mode !== 'off';
    const moment = await this.lookAt(identity, (db) =>
      loadSnapshot(db, identity.userId, { ...preferences, federates }),
    );
    if (!moment) return connection.close('invalidCredentials');
    const greet = await reception(connection, identity, moment);
    const since = this.feed.recent.between(moment.seq, this.feed.position);
    if (!since) return connection.close('serverError');
    this.follow(greet(), since);
  }

  /** Greets with the account alone. Once its address is confirmed, RESYNC and all the rest follow. */
  private async awaitConfirmation(connection: Connection, identity: Identity): Promise<void> {
    const moment = await this.lookAt(identity, (db) => findAccount(db, 'id', identity.userId));
    if (moment?.seen?.bot_owner_id !== null) return connection.close('invalidCredentials');
    const greetInFull = () => this.authenticate(connection, identity, this.ownReception);
    const user = privateUser(moment.seen);
    if (user.confirm_by === undefined) return greetInFull();
    const since = this.feed.recent.between(moment.seq, this.feed.position);
    if (!since) return connection.close('serverError');

    const d = {
      user,
      spheres: [],
      conversations: [],
      relationships: [],
      unreads: [],
      settings: {},
    };
    connection.send({ op: 'AUTHENTICATED', d, s: DEAD_CURSOR });
    const onConfirmed = (): void => {
      connection.send({ op: 'RESYNC' });
      this.greeting(greetInFull).catch(() => connection.close('serverError'));
    };
    this.follow(new UnconfirmedSubscriber(connection, identity, onConfirmed), since);
  }

  private readonly ownReception: Reception = async (connection, identity, moment) => {
    const { spheres, user } = moment.seen;
    const s = this.feed.cursorAt(moment.seq);
    const greeting = await this.memberLists.complete(
      { op: 'AUTHENTICATED', d: moment.seen, s },
      connection.preferences.lazyMembers ? [] : spheres,
      moment,
    );
    return () => {
      connection.sendOutline(greeting);
      // The protocol has a connection hear of its own arrival, which was logged before its snapshot.
      if (user.status.type !== 'OFFLINE')
        connection.send({ op: 'PRESENCE_UPDATE', d: { user_id: user.id, status: user.status }, s });
      return this.subscriberFor(connection, identity, moment.topics);
    };
  };

  /** Returns false, having sent nothing, when the missed events cannot all be replayed. */
  private async resume(
    connection: Connection,
    identity: Identity,
    cursor: unknown,
  ): Promise<boolean> {
    const moment = await this.lookAt(identity, () => Promise.resolve());
    if (!moment) {
      connection.close('invalidCredentials');
      return true;
    }
    const from = this.feed.readCursor(cursor);
    if (from === undefined || from > moment.seq) return false;
    const missed = this.feed.recent.between(from, this.feed.position);
    if (!missed || !this.feed.recent.fitWindow(missed)) return false;

    // We know what the user may see now. What they could see at the cursor follows from that.
    const subscriber = this.subscriberFor(connection, identity, moment.topics);
    subscriber.rewind(missed.slice(0, moment.seq - from));
    this.follow(subscriber, missed);
    subscriber.send({ op: 'RESUMED', s: this.feed.cursorAt(this.feed.position) });
    return true;
  }

  /** Reads about a live session's user at one moment, and brings the feed up to that moment. */
  private async lookAt<Seen>(identity: Identity, look: (db: Queries) => Promise<Seen>) {
    const moment = await this.dependencies.database.snapshot(async (db) => {
      if (!(await isLive(db, identity))) return undefined;
      const counters = await db
        .selectFrom('instance')
        .select(['last_event as seq', 'last_id as lastId'])
        .executeTakeFirstOrThrow();
      return { ...counters, topics: await loadTopics(db, identity.userId), seen: await look(db) };
    });
    if (moment && this.feed.position < moment.seq) await this.feed.catchUp();
    return moment;
  }

  private subscriberFor(
    connection: Connection,
    { userId, sessionId }: Identity,
    topics: Id[],
  ): Subscriber {
    return new Subscriber(
      connection,
      userId,
      new Set([userId, sessionId, ...topics]),
      connection.preferences.lazyMembers ? undefined : this.memberLists.completeJoin,
    );
  }

  /** `backlog` must reach up to the feed's position, with no await since it was taken. */
  private follow(subscriber: Subscriber, backlog: Delivery[]): void {
    const { connection } = subscriber;
    this.hub.remove(connection);
    for (const delivery of backlog) {
      if (subscriber.hears(delivery) && subscriber.receive(delivery))
        connection.backlogLimit += delivery.size;
    }
    if (connection.isOpen) this.hub.add(subscriber);
  }
}
