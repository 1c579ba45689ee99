import type { Id } from '@eludris/todel';
import type { Connection } from '../connection';
import type { FeedListener } from './feed';
import type { Delivery } from './recent';
import type { Subscriber } from './subscriber';

/** Who hears what. The events themselves keep it current, so a delivery needs no query. */
export class Hub implements FeedListener {
  readonly subscribers = new Map<Connection, Subscriber>();
  private readonly byTopic = new Map<Id, Set<Subscriber>>();

  add(subscriber: Subscriber): void {
    this.subscribers.set(subscriber.connection, subscriber);
    this.listen(subscriber, subscriber.topics);
  }

  remove(connection: Connection): void {
    const subscriber = this.subscribers.get(connection);
    this.subscribers.delete(connection);
    if (subscriber) this.stopListening(subscriber, subscriber.topics);
  }

  deliver(delivery: Delivery): void {
    const { seq, to, except, grant, revoke } = delivery;
    for (const topic of to) {
      for (const subscriber of this.byTopic.get(topic) ?? []) {
        if (subscriber.lastSeq === seq || subscriber.userId === except) continue;
        subscriber.receive(delivery);
        if (grant) this.listen(subscriber, grant);
        if (revoke) this.stopListening(subscriber, revoke);
      }
    }
  }

  onGap(): void {
    for (const connection of this.subscribers.keys()) connection.close('serverError');
  }

  private listen(subscriber: Subscriber, topics: Iterable<Id>): void {
    for (const topic of topics) {
      this.byTopic.set(topic, (this.byTopic.get(topic) ?? new Set()).add(subscriber));
    }
  }

  private stopListening(subscriber: Subscriber, topics: Iterable<Id>): void {
    for (const topic of topics) {
      const listeners = this.byTopic.get(topic);
      if (listeners?.delete(subscriber) && listeners.size === 0) this.byTopic.delete(topic);
    }
  }
}
