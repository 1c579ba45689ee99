import type { Id, Message } from '@eludris/client';
import { Fragment, type JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { InviteButton } from '../spheres/invite-button';
import { isLooking } from '../store/attention';
import { channelName, isBlocked, may, type Place } from '../store/lookup';
import { route } from '../store/routes';
import { onRecovery, state } from '../store/session';
import type { Timeline } from '../store/timeline';
import { firstUnread } from '../store/unreads';
import { Action, Problem } from '../ui/actions';
import { dayOf, formatDay } from '../ui/formats';
import { pendingIn } from '../writing/outbox';
import { PendingView } from '../writing/pending';
import { MessageView } from './message';
import { useReadMarking } from './read-marking';
import { rowsIn, useScrolling } from './scrolling';

const SAME_BREATH_MS = 5 * 60_000;

type Said = Pick<Message, 'author' | 'created_at' | '_disguise'> & { reference?: object };

const continues = (message: Said, last: Said | undefined): boolean =>
  last?.author.id === message.author.id &&
  last._disguise?.name === message._disguise?.name &&
  !message.reference &&
  Math.abs(message.created_at - last.created_at) < SAME_BREATH_MS &&
  !isBlocked(message.author);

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

function Beginning({ place }: { place: Place }): JSX.Element {
  const { channel, sphere } = place;
  return (
    <div class="beginning">
      <p class="muted">
        {may(place, 'ReadMessageHistory')
          ? `This is the beginning of ${channel.type === 'DIRECT' ? 'your messages with ' : ''}${channelName(channel)}.`
          : 'You can see only new messages here.'}
      </p>
      {sphere?.member_count === 1 && may(place, 'InviteOthers') && (
        <div class="card row">
          <span class="grow">Only you are here so far.</span>
          <InviteButton sphere={sphere} class="primary" />
        </div>
      )}
    </div>
  );
}

function PendingRows({ place, last }: { place: Place; last: Said | undefined }): JSX.Element {
  const all = pendingIn(place.channel.id);
  const said = all.map(({ at, replyTo }) => ({
    author: state().user,
    created_at: at,
    reference: replyTo,
  }));
  return (
    <>
      {all.map((message, at) => (
        <PendingView
          key={message.nonce}
          {...{ message, place }}
          continues={!!said[at] && continues(said[at], said[at - 1] ?? last)}
        />
      ))}
    </>
  );
}

export function MessageList({
  place,
  timeline,
  linkedId,
}: {
  place: Place;
  timeline: Timeline;
  /** A message that the address names. */
  linkedId: Id | undefined;
}): JSX.Element {
  const { messages, failure } = timeline;
  const channelId = place.channel.id;
  const list = useRef<HTMLDivElement>(null);
  const hasHistory = may(place, 'ReadMessageHistory');
  const [unreadFrom, setUnreadFrom] = useState(() => firstUnread(place));
  const missedFrom = isLooking() ? undefined : firstUnread(place);
  useEffect(() => void (missedFrom && setUnreadFrom(missedFrom)), [missedFrom]);

  useLayoutEffect(() => {
    timeline.editingId = undefined;
    if (!hasHistory || linkedId) return;
    const id = firstUnread(place);
    void (id ? timeline.show({ id, isUnread: true }) : timeline.showNewest());
  }, [timeline, hasHistory]);

  useLayoutEffect(() => {
    if (!linkedId) return;
    if (hasHistory) void timeline.show({ id: linkedId });
    // So that the same link works again, and a reload does not return to it.
    history.replaceState(null, '', route('c', channelId));
  }, [linkedId]);

  useEffect(() => onRecovery(() => void timeline.failure?.retry()), [timeline]);
  const { start, end, aimedAt, onScroll } = useScrolling(list, timeline);
  useReadMarking(list, channelId, timeline, timeline.isLoaded || !hasHistory);

  const isFollowing = timeline.lastShown === undefined;
  const firstNew =
    unreadFrom &&
    messages.find(({ id, author }) => id >= unreadFrom && author.id !== state().user.id);
  const isAimGone =
    aimedAt !== undefined && !isFollowing && !messages.some(({ id }) => id === aimedAt);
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
        aria-live={isFollowing && timeline.isLoaded ? 'polite' : 'off'}
      >
        {start === 0 && (timeline.hasOldest || !hasHistory) && <Beginning place={place} />}
        <ol>
          {messages.slice(start, end).map((message, at) => {
            const last = messages[start + at - 1];
            const isNewDay = !last || dayOf(last.created_at) !== dayOf(message.created_at);
            const isFirstNew = message === firstNew;
            return (
              <Fragment key={message.id}>
                {isNewDay && <li class="day">{formatDay(message.created_at)}</li>}
                {isFirstNew && <li class="divider">New</li>}
                <MessageView
                  {...{ message, place }}
                  continues={!isNewDay && !isFirstNew && continues(message, last)}
                  isAimedAt={message.id === aimedAt}
                />
              </Fragment>
            );
          })}
          {end === messages.length && timeline.hasNewest && (
            <PendingRows place={place} last={messages.at(-1)} />
          )}
        </ol>
      </div>
      <div class="row floating">
        {failure && (
          <>
            <Problem error={failure.error} />
            <Action onClick={failure.retry}>Try again</Action>
          </>
        )}
        {isAimGone && <p role="status">That message has been deleted.</p>}
        {!isFollowing && (
          <Action onClick={() => timeline.showNewest({ mayLoad: hasHistory })}>
            Jump to the latest
          </Action>
        )}
      </div>
    </div>
  );
}
