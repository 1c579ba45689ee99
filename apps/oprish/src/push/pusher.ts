/** Gathers what has been committed, and pushes it a moment later. No request waits for any of it. */
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { findSphereWithRoles, loadPublicUsers, sphereIdOf } from '@eludris/chat';
import type { Config, Logger } from '@eludris/config';
import type { Database, RowOf } from '@eludris/db';
import { callNotice, requestNotice, type Id, type Notice, type User } from '@eludris/todel';
import pLimit from 'p-limit';
import type { Written } from '../messages/present';
import type { Courier } from './courier';
import {
  calledIn,
  devicesOf,
  recipientsOf,
  visitorsAmong,
  type Abroad,
  type AddressBook,
  type Addressee,
  type News,
} from './recipients';
import { noticeOf } from './wording';

/** A burst in a channel is one push, and a client that is open has the time to mark it as read. */
const GATHER_MS = 1000;
const CHANNELS_AT_ONCE = 2;
const STOP_WITHIN_MS = 3000;

export class Pusher {
  /** Set while the instance federates: hands a visitor's notice to their home. */
  toHome: ((visitor: Abroad, notice: Notice) => void) | undefined;
  private readonly news = new Map<Id, News>();
  private readonly inTurn = pLimit(CHANNELS_AT_ONCE);
  private readonly unfinished = new Set<Promise<void>>();
  private readonly hurry = new AbortController();
  private courier: Promise<Courier> | undefined;

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly log: Logger,
  ) {
    // Each channel with news listens to it.
    setMaxListeners(0, this.hurry.signal);
  }

  /** `userIds` are those whom it calls in person. Unless it `concernsAll`, nobody else is told of it. */
  noteWritten(
    channel: RowOf<'channels'>,
    { id, author, everyone, role_mentions = [] }: Written,
    userIds: Id[],
    concernsAll = true,
  ): void {
    if (!this.config.outbound.enabled) return;
    const latest = { id, senderIds: [author.id, author.owner_id ?? author.id] };
    const known = this.news.get(channel.id);
    const news: News = known ?? { calls: new Map(), named: new Set() };
    if (concernsAll) news.latest = latest;
    const whole = everyone ? [sphereIdOf(channel) ?? -1] : [];
    for (const target of [...userIds, ...role_mentions, ...whole]) news.calls.set(target, latest);
    for (const userId of userIds) news.named.add(userId);
    if (known) return;
    this.news.set(channel.id, news);
    this.later(() => {
      this.news.delete(channel.id);
      return this.pushNews(channel.id, news);
    });
  }

  noteFriendRequest(from: User, userId: Id): void {
    if (!this.config.outbound.enabled) return;
    this.later(async () => {
      const { db } = this.database;
      const isOpen = await db
        .selectFrom('relationships')
        .select('status')
        .where((eb) => eb.and({ user_id: userId, other_id: from.id, status: 'INCOMING' }))
        .executeTakeFirst();
      for (const device of isOpen ? await this.addressesOf([userId]) : [])
        await this.send(device, requestNotice(from));
    });
  }

  noteCall({ id, type, name }: RowOf<'channels'>, callerId: Id): void {
    if (!this.config.outbound.enabled) return;
    this.later(async () => {
      const { db } = this.database;
      const caller = (await loadPublicUsers(db, [callerId])).get(callerId);
      if (!caller) return;
      const notice = callNotice(caller, id, type === 'GROUP' ? name : undefined);
      for (const device of await this.addressesOf(await calledIn(db, id, caller)))
        await this.send(device, notice);
    });
  }

  /** For what a host has for our users. */
  async passOn(userIds: Id[], notice: Notice): Promise<void> {
    for (const device of await devicesOf(this.database.db, userIds))
      await this.send(device, notice);
  }

  /** Gives what is under way a moment to leave. */
  async stop(): Promise<void> {
    this.hurry.abort();
    const finished = Promise.all(this.unfinished).then(async () =>
      (await this.courier)?.finished(),
    );
    await Promise.race([finished, sleep(STOP_WITHIN_MS, undefined, { ref: false })]);
  }

  private readonly addressesOf: AddressBook = async (userIds) => {
    const { db } = this.database;
    return [
      ...(await devicesOf(db, userIds)),
      ...(this.toHome ? await visitorsAmong(db, userIds) : []),
    ];
  };

  private later(job: () => Promise<void>): void {
    const running = sleep(GATHER_MS, undefined, { signal: this.hurry.signal })
      .catch(() => undefined)
      .then(() => this.inTurn(job))
      .catch((error: unknown) =>
        this.log.warn({ err: error }, 'Could not work out who gets a push'),
      )
      .finally(() => this.unfinished.delete(running));
    this.unfinished.add(running);
  }

  private async pushNews(channelId: Id, news: News): Promise<void> {
    const { db } = this.database;
    const anyone = db.selectFrom('push_subscriptions').select('session_id').limit(1);
    const channel =
      (this.toHome ?? (await anyone.executeTakeFirst())) &&
      (await db.selectFrom('channels').selectAll().where('id', '=', channelId).executeTakeFirst());
    if (!channel) return;
    const place = { channel, sphere: await findSphereWithRoles(db, sphereIdOf(channel)) };
    const notices = new Map<Id, Notice | undefined>();
    for await (const [device, messageId] of recipientsOf(db, place, news, this.addressesOf)) {
      if (!notices.has(messageId)) notices.set(messageId, await noticeOf(db, place, messageId));
      const notice = notices.get(messageId);
      if (notice) await this.send(device, notice);
    }
  }

  /** The code that encrypts is loaded with the first push. */
  private async send(device: Addressee, notice: Notice): Promise<void> {
    if ('home_id' in device) return this.toHome?.(device, notice);
    this.courier ??= import('./courier').then(
      ({ Courier }) => new Courier(this.config, this.database, this.log),
    );
    (await this.courier).send(device, notice);
  }
}
