/** What one Revolt client says, and how it is greeted. */
import { counterKey } from '@eludris/bus';
import { announceTyping, channelAccess, TYPING_NEEDS } from '@eludris/chat';
import type { Dependencies } from '@eludris/http';
import { fromUlid, present, readyOf } from '@eludris/revolt';
import { hasPermission, MAX_SUBSCRIBED_SPHERES, type Id } from '@eludris/todel';
import type { Connection } from '../connection';
import { beginSession, type Parts } from '../conversation';
import { decode, Encoded } from '../formats';
import type { Reception } from '../sessions';
import { RevoltSubscriber, type Translator } from './translator';

const SUBSCRIPTION_MS = 15 * 60_000;
/** Libraries ping every 30 s, whatever our own clients are told. */
const MIN_PATIENCE_MS = 60_000;
const AUTHENTICATED = new Encoded({ type: 'Authenticated' });

/** The manual has it under `error`, and the libraries under `data`. */
export const errorOf = (type: string): object => ({ type: 'Error', error: type, data: { type } });

type Tools = Dependencies & Parts & { translator: Translator; greeted: WeakSet<object> };

export class RevoltConversation {
  private userId: Id | undefined;
  private isBot = false;
  /** Oldest first, each with the timer that ends it. */
  private readonly subscriptions = new Map<Id, NodeJS.Timeout>();
  private typing = Promise.resolve();

  constructor(
    private readonly tools: Tools,
    private readonly connection: Connection,
  ) {}

  start(query: URLSearchParams): void {
    const { connection } = this;
    if ((query.get('version') ?? '1') !== '1') {
      connection.send(new Encoded(errorOf('LabelMe')));
      return connection.closeSaying('version must be 1');
    }
    Object.assign(connection.preferences, { lazyMembers: true, subscribedPresence: true });
    this.beat();
    connection.webSocket
      // Some libraries ping with the WebSocket's own frames.
      .on('ping', () => this.beat())
      .on('message', (data, isBinary) => this.answer(data as Buffer, isBinary))
      .on('close', () => this.subscriptions.forEach(clearTimeout));
    const token = query.get('token');
    if (token !== null) this.authenticate(token);
  }

  /** What we do not understand is counted and ignored. */
  private answer(data: Buffer, isBinary: boolean): void {
    const { connection } = this;
    if (!connection.admitFrame()) return;
    try {
      const frame = decode(data, isBinary, connection.preferences.format) as Record<
        string,
        unknown
      >;
      const idUnder = (key: string) =>
        typeof frame[key] === 'string' ? fromUlid(frame[key]) : undefined;
      if (frame.type === 'Authenticate')
        this.authenticate(typeof frame.token === 'string' ? frame.token : '');
      if (frame.type === 'BeginTyping') this.type('TYPING_START', idUnder('channel'));
      if (frame.type === 'EndTyping') this.type('TYPING_STOP', idUnder('channel'));
      if (frame.type === 'Subscribe') this.subscribe(idUnder('server_id'));
      if (frame.type !== 'Ping') return;
      this.beat();
      connection.send(new Encoded({ type: 'Pong', data: frame.data }));
    } catch {
      // It does not parse, or is nested too deeply to echo.
    }
  }

  private beat(): void {
    const grace = Math.max(0, MIN_PATIENCE_MS - this.tools.config.heartbeatIntervalMs);
    this.connection.lastPingAt = performance.now() + grace;
  }

  private authenticate(token: string): void {
    const { tools, connection } = this;
    if (connection.hasIdentified) connection.send(new Encoded(errorOf('AlreadyAuthenticated')));
    else beginSession(tools, connection, token, undefined, this.receive);
  }

  private readonly receive: Reception = async (connection, identity, { seen, topics }) => {
    const { database, translator, greeted } = this.tools;
    const ready = new Encoded(
      await present(database.db, identity.userId, (facts) => readyOf(facts, seen)),
    );
    return () => {
      [this.userId, this.isBot] = [identity.userId, !!seen.user.bot];
      // A bot hears the presence of all its servers without asking.
      connection.preferences.subscribedPresence = !this.isBot;
      connection.backlogLimit += ready.json.length;
      greeted.add(connection);
      for (const greeting of [AUTHENTICATED, ready]) connection.send(greeting);
      return new RevoltSubscriber(connection, identity, topics, seen, translator);
    };
  };

  private subscribe(sphereId: Id | undefined): void {
    const { subscriptions } = this;
    if (sphereId === undefined || this.isBot) return;
    const end = (id: Id): void => {
      clearTimeout(subscriptions.get(id));
      subscriptions.delete(id);
    };
    const tellHub = () => this.tools.hub.watch(this.connection, [...subscriptions.keys()]);
    const expire = (): void => {
      end(sphereId);
      tellHub();
    };
    end(sphereId);
    subscriptions.set(sphereId, setTimeout(expire, SUBSCRIPTION_MS).unref());
    for (const id of [...subscriptions.keys()].slice(0, -MAX_SUBSCRIBED_SPHERES)) end(id);
    tellHub();
  }

  /** Under the permission and the rate limit of the route. Past either, nothing happens. */
  private type(op: 'TYPING_START' | 'TYPING_STOP', channelId: Id | undefined): void {
    const { userId } = this;
    const { config, database, bus } = this.tools;
    if (userId === undefined || channelId === undefined) return;
    const announce = async (): Promise<void> => {
      const limit = config.rateLimits.v04.oprish.typing;
      const key = counterKey(`${userId}:${channelId}`, 'typing', limit);
      if (
        !this.connection.isOpen ||
        (await bus.limiter.charge(key, limit, { requests: 1 })).refused
      )
        return;
      await database.snapshot(async (db) => {
        const access = await channelAccess(db, channelId, userId);
        if (access && hasPermission(access.permissions, TYPING_NEEDS))
          await announceTyping({ db, bus }, access, userId, op);
      });
    };
    // One after another, or a stop could overtake its start.
    this.typing = this.typing.then(announce).catch(() => undefined);
  }
}
