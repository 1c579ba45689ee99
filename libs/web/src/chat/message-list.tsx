import { type Id, type Message } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { channelName, may, reading, unreadIn, type Place } from '../store/lookup';
import { changed } from '../store/changes';
import { client, state } from '../store/session';
import type { Timeline } from '../store/timeline';
import { Action, Problem } from '../ui/actions';
import { MessageView } from './message';

/** Only this many are in the page, however many are loaded. */
const WINDOW = 120;
const STEP = 40;
const EDGE_PX = 400;
const MARK_EVERY_MS = 700;
const SAME_BREATH_MS = 5 * 60_000;

const continues = (message: Message, last: Message | undefined): boolean =>
  last?.author.id === message.author.id &&
  last._disguise?.name === message._disguise?.name &&
  !message.reference &&
  Math.abs(message.created_at - last.created_at) < SAME_BREATH_MS;

const rowsIn = (list: HTMLElement): HTMLElement[] => [
  ...list.querySelectorAll<HTMLElement>('[data-id]'),
];

/** The arrow keys go from message to message, and Tab then reaches that message's buttons. */
function moveFocus(event: KeyboardEvent): void {
  const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  const rows = rowsIn(event.currentTarget as HTMLElement);
  const at =
    event.target === event.currentTarget ? rows.length : rows.indexOf(event.target as HTMLElement);
  if (!step || at < 0) return;
  event.preventDefault();
  rows[at + step]?.focus();
}

export function MessageList({
  place,
  timeline,
  onReply,
}: {
  place: Place;
  timeline: Timeline;
  onReply: (message: Message) => void;
}): JSX.Element {
  const { messages } = timeline;
  const channelId = place.channel.id;
  const list = useRef<HTMLDivElement>(null);
  /** The last message in the window. Without one, the window follows new messages. */
  const [lastShown, setLastShown] = useState<Id>();
  const marker = () => state().unreads.find((each) => each.channel_id === channelId);
  const newestId = () => marker()?.last_message_id ?? 0;
  const [readUpTo] = useState(() =>
    unreadIn([place.channel]).isUnread ? marker()?.last_read_id : undefined,
  );
  const anchor = useRef<{ row: HTMLElement; top: number } | undefined>(undefined);

  const end =
    lastShown === undefined
      ? messages.length
      : messages.findLastIndex(({ id }) => id <= lastShown) + 1;
  const start = Math.max(0, end - WINDOW);
  // Not asked later, as `messages` may have grown by then, and the window would stop following it.
  const showsNewest = end === messages.length;
  const hasHistory = may(place, 'ReadMessageHistory');

  function onScroll(): void {
    const element = list.current;
    if (!element) return;
    const { scrollTop, scrollHeight, clientHeight } = element;
    const below = scrollHeight - scrollTop - clientHeight;
    const row = rowsIn(element).find(({ offsetTop }) => offsetTop >= scrollTop);
    anchor.current = row && { row, top: row.offsetTop };

    const showUpTo = (count: number) =>
      setLastShown(messages[Math.min(count, messages.length) - 1]?.id);
    if (below < 8 && showsNewest) setLastShown(undefined);
    else if (below < EDGE_PX) showUpTo(end + STEP);
    else showUpTo(scrollTop < EDGE_PX ? end - Math.min(STEP, start) : end);
    if (scrollTop < EDGE_PX && start < STEP && hasHistory && !timeline.error)
      void timeline.loadOlder();
  }

  // Rows come and go above the reader. Keep what they are looking at where it is.
  useLayoutEffect(() => {
    const element = list.current;
    if (!element) return;
    const held = anchor.current;
    if (lastShown === undefined) {
      element.scrollTop = element.scrollHeight;
    } else if (held?.row.isConnected) {
      const shift = held.row.offsetTop - held.top;
      if (shift !== 0) element.scrollTop += shift;
      held.top = held.row.offsetTop;
    }
  });

  // A reader who waits at the very top causes no scroll event when an older page arrives.
  useEffect(onScroll, [messages[0]?.id]);

  useEffect(() => {
    if (hasHistory && !timeline.isLoaded) void timeline.loadOlder();
  }, [timeline, hasHistory]);

  const isReading = lastShown === undefined && !document.hidden;
  useEffect(() => {
    if (!isReading) return;
    function mark(): void {
      if (!client.state || !unreadIn([place.channel]).isUnread) return;
      // Should this fail, the channel stays unread, which is harmless.
      client.api.markRead({ channelId, messageId: newestId() }).catch(() => undefined);
    }
    const timer = setInterval(mark, MARK_EVERY_MS);
    reading.channelId = channelId;
    changed();
    return () => {
      clearInterval(timer);
      if (reading.channelId === channelId) reading.channelId = undefined;
      mark();
    };
  }, [isReading]);

  const divider = readUpTo === undefined ? undefined : messages.find(({ id }) => id > readUpTo);
  return (
    <div class="history">
      <div
        class="scroller"
        ref={list}
        onScroll={onScroll}
        onKeyDown={moveFocus}
        tabIndex={0}
        role="log"
        aria-label="Messages"
        aria-live={lastShown === undefined && timeline.isLoaded ? 'polite' : 'off'}
      >
        {start === 0 && (timeline.hasAll || !hasHistory) && (
          <p class="beginning muted">
            {hasHistory
              ? `This is the beginning of ${channelName(place.channel)}.`
              : 'You can see only new messages here.'}
          </p>
        )}
        <Problem error={timeline.error} />
        {!!timeline.error && <Action onClick={() => timeline.loadOlder()}>Try again</Action>}
        <ol>
          {messages.slice(start, end).flatMap((message, at) => [
            ...(message === divider
              ? [
                  <li key="new" class="divider">
                    New
                  </li>,
                ]
              : []),
            <MessageView
              key={message.id}
              message={message}
              place={place}
              continues={continues(message, messages[start + at - 1])}
              onReply={onReply}
            />,
          ])}
        </ol>
      </div>
      {lastShown !== undefined && (
        <button type="button" class="jump" onClick={() => setLastShown(undefined)}>
          Jump to the latest
        </button>
      )}
    </div>
  );
}
