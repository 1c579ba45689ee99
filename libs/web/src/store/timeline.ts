import type { EmojiRef, Id, Message, ReactionEmoji, ServerPayload } from '@eludris/client';
import { changed } from './changes';
import { client } from './session';

const PAGE_SIZE = 100;
const TYPING_MS = 8000;

export const referenceTo = (emoji: ReactionEmoji): EmojiRef =>
  emoji.type === 'UNICODE' ? emoji : { type: 'CUSTOM', emoji: emoji.emoji.id };

function withReaction(
  { reactions }: Message,
  emoji: ReactionEmoji,
  userId: Id,
  isOn: boolean,
): Message['reactions'] {
  const isIt = (each: { emoji: ReactionEmoji }) =>
    referenceTo(each.emoji).emoji === referenceTo(emoji).emoji;
  return (reactions.some(isIt) ? reactions : [...reactions, { emoji, user_ids: [] }])
    .map((each) =>
      isIt(each)
        ? {
            emoji,
            user_ids: [...each.user_ids.filter((id) => id !== userId), ...(isOn ? [userId] : [])],
          }
        : each,
    )
    .filter(({ user_ids }) => user_ids.length > 0);
}

/** A channel's messages from some point up to now, oldest first, kept current by events. */
export class Timeline {
  messages: Message[] = [];
  hasAll = false;
  isLoaded = false;
  error: unknown;
  readonly typing = new Map<Id, ReturnType<typeof setTimeout>>();
  /** Events that come while a page loads may be about that page, so they are applied to it too. */
  private duringLoad: ServerPayload[] | undefined;

  constructor(private readonly channelId: Id) {}

  async loadOlder(): Promise<void> {
    if (this.duringLoad || this.hasAll) return;
    const missed: ServerPayload[] = (this.duringLoad = []);
    try {
      const before = this.isLoaded ? this.messages[0]?.id : undefined;
      const page = await client.api.getMessages({
        channelId: this.channelId,
        before,
        limit: PAGE_SIZE,
      });
      this.messages = [...page, ...this.messages.filter(({ id }) => id > (page.at(-1)?.id ?? 0))];
      Object.assign(this, { hasAll: page.length < PAGE_SIZE, isLoaded: true, error: undefined });
    } catch (error) {
      this.error = error;
    }
    this.duringLoad = undefined;
    for (const payload of missed) this.apply(payload);
    changed();
  }

  /** Applying an event twice is the same as applying it once. */
  apply(payload: ServerPayload): void {
    this.duringLoad?.push(payload);
    if (!('d' in payload)) return;
    const { op, d } = payload;
    switch (op) {
      case 'MESSAGE_CREATE':
        this.setTyping(d.author.id, false);
        if (d.id > (this.messages.at(-1)?.id ?? 0)) this.messages.push(d);
        return;
      case 'MESSAGE_DELETE':
        this.messages = this.messages.filter(({ id }) => id !== d.message_id);
        for (const message of this.messages)
          if (message.reference?.id === d.message_id) delete message.reference;
        return;
      case 'MESSAGE_UPDATE':
        // The event names files only by ID, so such an edit is fetched whole.
        if (d.data.attachments || d.data.embeds) return void this.refetch(d.message_id);
        return this.change(d.message_id, ({ embeds }) => ({
          content: d.data.content ?? null,
          edited_at: d.edited_at,
          embeds: embeds.filter(({ type }) => type === 'CUSTOM'),
        }));
      case 'MESSAGE_EMBED_POPULATE':
        return this.change(d.message_id, ({ embeds }) => ({
          embeds: [...embeds.filter(({ type }) => type === 'CUSTOM'), ...d.embeds],
        }));
      case 'MESSAGE_REACT':
      case 'MESSAGE_REACTION_DELETE':
        return this.change(d.message_id, (message) => ({
          reactions: withReaction(message, d.emoji, d.user_id, op === 'MESSAGE_REACT'),
        }));
      case 'MESSAGE_REACTION_CLEAR':
        return this.change(d.message_id, () => ({ reactions: [] }));
      case 'MESSAGE_EMOJI_CLEAR':
        return this.change(d.message_id, ({ reactions }) => ({
          reactions: reactions.filter(({ emoji }) => `${referenceTo(emoji).emoji}` !== d.emoji),
        }));
      case 'TYPING_START':
      case 'TYPING_STOP':
        return this.setTyping(d.user_id, op === 'TYPING_START');
    }
  }

  private change(id: Id, changes: (message: Message) => Partial<Message>): void {
    const message = this.messages.findLast((each) => each.id === id);
    if (message) Object.assign(message, changes(message));
  }

  private async refetch(messageId: Id): Promise<void> {
    const fresh = await client.api
      .getMessage({ channelId: this.channelId, messageId })
      .catch(() => undefined);
    if (fresh) this.change(messageId, () => fresh);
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

client.on('payload', (payload) => {
  // After a fresh snapshot or a change of access, what we hold may have holes.
  if (['AUTHENTICATED', 'SPHERE_JOIN'].includes(payload.op)) return timelines.clear();
  if (payload.op === 'SPHERE_CHANNEL_DELETE' || payload.op === 'CHANNEL_DELETE')
    return timelines.delete(payload.d.channel_id);
  const { channel_id, channel } = (('d' in payload && payload.d) || {}) as {
    channel_id?: Id;
    channel?: { id: Id };
  };
  return timelines.get(channel_id ?? channel?.id ?? 0)?.apply(payload);
});
