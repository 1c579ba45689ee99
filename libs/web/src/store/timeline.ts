import type { Id, Message, ServerPayload } from '@eludris/client';
import { changed } from './changes';
import { findPlace } from './lookup';
import { changesTo } from './message-changes';
import { client } from './session';

const PAGE_SIZE = 100;
const TYPING_MS = 8000;
/** So many follow a message that is jumped to, in the part of the list that is in the page. */
const SHOWN_AFTER_AIM = 60;

/** Where the list is to scroll to: a message, or the first that is unread. */
export interface Aim {
  id: Id;
  isUnread?: boolean;
  isLoaded?: boolean;
}

type Query = { before?: Id; after?: Id; around?: Id; sort?: 'oldest' };

/** An unbroken stretch of a channel's messages, oldest first, kept current by events. */
export class Timeline {
  messages: Message[] = [];
  hasOldest = false;
  hasNewest = true;
  isLoaded = false;
  failure: { error: unknown; retry: () => Promise<void> } | undefined;
  /** The last message that is in the page. Without one, the list follows new messages. */
  lastShown: Id | undefined;
  aim: Aim | undefined;
  editingId: Id | undefined;
  readonly typing = new Map<Id, ReturnType<typeof setTimeout>>();
  /** Events that come while a page loads may be about that page, so they are applied to it too. */
  private duringLoad: ServerPayload[] | undefined;

  constructor(private readonly channelId: Id) {}

  /** Someone who may not read the history has only what came live. */
  async showNewest({ mayLoad = true } = {}): Promise<void> {
    this.aim = undefined;
    if (!mayLoad || (this.isLoaded && this.hasNewest)) {
      this.lastShown = this.duringLoad = this.failure = undefined;
      return changed();
    }
    await this.load({}, (page) => {
      this.messages = page;
      this.hasOldest = page.length < PAGE_SIZE;
      this.hasNewest = true;
      this.lastShown = undefined;
    });
  }

  async show(aim: Aim): Promise<void> {
    this.aim = aim;
    const arrive = (): void => {
      const at = this.messages.findLastIndex(({ id }) => id <= aim.id);
      this.lastShown = (this.messages[at + SHOWN_AFTER_AIM] ?? this.messages.at(-1))?.id;
      aim.isLoaded = true;
    };
    if (this.isLoaded && this.covers(aim.id)) {
      this.duringLoad = this.failure = undefined;
      arrive();
      return changed();
    }
    await this.load({ around: aim.id }, (page) => {
      const newer = page.filter(({ id }) => id > aim.id).length;
      this.messages = page;
      this.hasOldest = page.length - newer < PAGE_SIZE / 2;
      this.hasNewest = newer < PAGE_SIZE / 2;
      arrive();
    });
  }

  async loadOlder(): Promise<void> {
    if (this.isBusy || this.hasOldest) return;
    await this.load({ before: this.messages[0]?.id }, (page) => {
      this.messages = [...page, ...this.messages.filter(({ id }) => id > (page.at(-1)?.id ?? 0))];
      this.hasOldest = page.length < PAGE_SIZE;
    });
  }

  async loadNewer(): Promise<void> {
    if (this.isBusy || this.hasNewest) return;
    await this.load({ after: this.messages.at(-1)?.id, sort: 'oldest' }, (page) => {
      this.messages = [...this.messages, ...page];
      this.hasNewest = page.length < PAGE_SIZE;
    });
  }

  /** The reply to a send can come before the events of earlier messages, so each finds its place. */
  add(message: Message): void {
    const at = this.messages.findLastIndex(({ id }) => id <= message.id);
    if (this.messages[at]?.id !== message.id && (!this.isLoaded || this.covers(message.id)))
      this.messages.splice(at + 1, 0, message);
  }

  /** Applying an event twice is the same as applying it once. */
  apply(payload: ServerPayload): void {
    this.duringLoad?.push(payload);
    if (!('d' in payload)) return;
    const { op, d } = payload;
    if (op === 'MESSAGE_CREATE') {
      this.setTyping(d.author.id, false);
      this.add(d);
    } else if (op === 'MESSAGE_DELETE') {
      this.messages = this.messages.filter(({ id }) => id !== d.message_id);
      for (const message of this.messages)
        if (message.reference?.id === d.message_id) delete message.reference;
    } else if (op === 'TYPING_START' || op === 'TYPING_STOP') {
      this.setTyping(d.user_id, op === 'TYPING_START');
    } else {
      const message = this.find((d as { message_id?: Id }).message_id);
      if (!message) return;
      Object.assign(message, changesTo(message, payload));
      // The event names files only by ID, so such an edit is fetched whole.
      if (op === 'MESSAGE_UPDATE' && (d.data.attachments || d.data.embeds))
        void this.refetch(message);
    }
  }

  private get isBusy(): boolean {
    return !this.isLoaded || !!this.duringLoad || !!this.failure;
  }

  private covers(id: Id): boolean {
    return (
      (this.hasOldest || id >= (this.messages[0]?.id ?? 0)) &&
      (this.hasNewest || id <= (this.messages.at(-1)?.id ?? 0))
    );
  }

  private find(id: Id | undefined): Message | undefined {
    return this.messages.findLast((each) => each.id === id);
  }

  /** A later load takes the place of one that is under way. */
  private async load(query: Query, take: (page: Message[]) => void): Promise<void> {
    const missed: ServerPayload[] = (this.duringLoad = []);
    const outcome = await client.api
      .getMessages({ channelId: this.channelId, limit: PAGE_SIZE, ...query })
      .catch((error: unknown) => ({ error, retry: () => this.load(query, take) }));
    if (this.duringLoad !== missed) return;
    this.duringLoad = this.failure = undefined;
    if (Array.isArray(outcome)) {
      take(outcome);
      this.isLoaded = true;
      for (const payload of missed) this.apply(payload);
    } else {
      this.failure = outcome;
    }
    changed();
  }

  private async refetch(message: Message): Promise<void> {
    const fresh = await client.api
      .getMessage({ channelId: this.channelId, messageId: message.id })
      .catch(() => undefined);
    Object.assign(message, fresh);
    changed();
  }

  private setTyping(userId: Id, isTyping: boolean): void {
    clearTimeout(this.typing.get(userId));
    if (isTyping)
      this.typing.set(
        userId,
        setTimeout(() => this.setTyping(userId, false), TYPING_MS),
      );
    else if (this.typing.delete(userId)) changed();
  }
}

const timelines = new Map<Id, Timeline>();

export function timelineOf(channelId: Id): Timeline {
  const timeline = timelines.get(channelId) ?? new Timeline(channelId);
  timelines.set(channelId, timeline);
  return timeline;
}

function forgetSphere(sphereId: Id): void {
  for (const channelId of timelines.keys()) {
    const place = findPlace(channelId);
    if (!place || place.sphere?.id === sphereId) timelines.delete(channelId);
  }
}

client.on('payload', (payload) => {
  // After a fresh snapshot or a change of access, what we hold may have holes.
  if (payload.op === 'AUTHENTICATED') return timelines.clear();
  if (payload.op === 'SPHERE_JOIN') return forgetSphere(payload.d.id);
  if (payload.op === 'SPHERE_CHANNEL_DELETE' || payload.op === 'CHANNEL_DELETE')
    return timelines.delete(payload.d.channel_id);
  const { channel_id, channel } = (('d' in payload && payload.d) || {}) as {
    channel_id?: Id;
    channel?: { id: Id };
  };
  return timelines.get(channel_id ?? channel?.id ?? 0)?.apply(payload);
});

client.on('encryption', ({ opensMore }) => {
  for (const [channelId, { messages }] of opensMore ? timelines : [])
    if (
      messages.some(
        ({ encryption }) =>
          encryption?.status === 'locked' ||
          encryption?.status === 'untrusted' ||
          // Verifying someone's key can take the credit from an earlier one.
          encryption?.former_key,
      )
    )
      timelines.delete(channelId);
});
