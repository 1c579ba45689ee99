import type { Id } from '@eludris/todel';
import type { Connection } from '../connection';
import type { Delivery } from './delivery';
import type { FeedListener } from './feed';
import type { Subscriber } from './subscriber';

class TopicIndex {
  private readonly byTopic = new Map<Id, Set<Subscriber>>();

  add(subscriber: Subscriber, topics: Iterable<Id>): void {
    for (const topic of topics)
      this.byTopic.set(topic, (this.byTopic.get(topic) ?? new Set()).add(subscriber));
  }

  remove(subscriber: Subscriber, topics: Iterable<Id>): void {
    for (const topic of topics) {
      const listeners = this.byTopic.get(topic);
      if (listeners?.delete(subscriber) && listeners.size === 0) this.byTopic.delete(topic);
    }
  }

  get(topic: Id): Iterable<Subscriber> {
    return this.byTopic.get(topic) ?? [];
  }
}

/** Who hears what. The events themselves keep it current, so a delivery needs no query. */
export class Hub implements FeedListener {
  readonly subscribers = new Map<Connection, Subscriber>();
  private readonly plain = new TopicIndex();
  /** Those with `presence=subscribed` are kept apart, so that presence need not even pass them. */
  private readonly choosy = new TopicIndex();
  private readonly watchers = new TopicIndex();
  private round = 0;

  add(subscriber: Subscriber): void {
    this.subscribers.set(subscriber.connection, subscriber);
    this.indexFor(subscriber).add(subscriber, subscriber.topics);
    this.watchers.add(subscriber, watchedBy(subscriber));
  }

  remove(connection: Connection): void {
    const subscriber = this.subscribers.get(connection);
    if (!subscriber) return;
    this.subscribers.delete(connection);
    this.indexFor(subscriber).remove(subscriber, subscriber.topics);
    this.watchers.remove(subscriber, watchedBy(subscriber));
  }

  watch(connection: Connection, sphereIds: Id[]): void {
    const subscriber = this.subscribers.get(connection);
    if (subscriber) this.watchers.remove(subscriber, watchedBy(subscriber));
    connection.watched = sphereIds;
    if (subscriber) this.watchers.add(subscriber, watchedBy(subscriber));
  }

  deliver(delivery: Delivery): void {
    this.round++;
    for (const topic of delivery.topics) {
      for (const subscriber of this.plain.get(topic)) this.offer(subscriber, delivery);
      if (delivery.op !== 'PRESENCE_UPDATE') {
        for (const subscriber of this.choosy.get(topic)) this.offer(subscriber, delivery);
        continue;
      }
      // Anyone can name any sphere, and only its members hear of it.
      for (const subscriber of this.watchers.get(topic))
        if (subscriber.topics.has(topic)) this.offer(subscriber, delivery);
    }
  }

  onGap(): void {
    for (const connection of this.subscribers.keys()) connection.close('serverError');
  }

  private offer(subscriber: Subscriber, delivery: Delivery): void {
    if (subscriber.lastRound === this.round) return;
    subscriber.lastRound = this.round;
    if (!subscriber.receive(delivery)) return;
    const { grant, revoke } = delivery.audience;
    if (grant) this.indexFor(subscriber).add(subscriber, grant);
    if (revoke) this.indexFor(subscriber).remove(subscriber, revoke);
  }

  private indexFor({ connection }: Subscriber): TopicIndex {
    return connection.preferences.subscribedPresence ? this.choosy : this.plain;
  }
}

/** A friend's presence, and one's own, is addressed to one's own ID. */
const watchedBy = ({ userId, connection }: Subscriber): Id[] =>
  connection.preferences.subscribedPresence ? [userId, ...connection.watched] : [];
