/** Keeps a window of a timeline's messages in the page, and the reader's place in it. */
import type { Id } from '@eludris/client';
import type { RefObject } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useRedraw } from '../store/changes';
import type { Aim, Timeline } from '../store/timeline';

/** Only this many are in the page, however many are loaded. */
const WINDOW = 120;
const STEP = 40;
const EDGE_PX = 400;
/** Room for the dividers above the first unread message. */
const UNREAD_MARGIN_PX = 80;

export const rowsIn = (list: HTMLElement): HTMLElement[] => [
  ...list.querySelectorAll<HTMLElement>('[data-id]'),
];

export function lastVisibleId(list: HTMLElement): Id {
  const bottom = list.scrollTop + list.clientHeight;
  return Number(rowsIn(list).findLast(({ offsetTop }) => offsetTop < bottom)?.dataset.id ?? 0);
}

function scrollTo(list: HTMLElement, { id, isUnread }: Aim): void {
  const row = rowsIn(list).find(({ dataset }) => Number(dataset.id) >= id);
  const margin = isUnread ? UNREAD_MARGIN_PX : list.clientHeight / 3;
  list.scrollTop = row ? row.offsetTop - margin : list.scrollHeight;
}

export function useScrolling(
  list: RefObject<HTMLElement | null>,
  timeline: Timeline,
): { start: number; end: number; aimedAt: Id | undefined; onScroll: () => void } {
  const { messages, lastShown } = timeline;
  const redraw = useRedraw();
  const anchor = useRef<{ row: HTMLElement; top: number } | undefined>(undefined);
  const [aimedAt, setAimedAt] = useState<Id>();

  const end =
    lastShown === undefined
      ? messages.length
      : messages.findLastIndex(({ id }) => id <= lastShown) + 1;
  const start = Math.max(0, end - WINDOW);
  // Not asked later, as `messages` may have grown by then, and the window would stop following it.
  const showsNewest = end === messages.length && timeline.hasNewest;

  function showUpTo(count: number | undefined): void {
    const id = count === undefined ? count : messages[Math.min(count, messages.length) - 1]?.id;
    if (id === timeline.lastShown) return;
    timeline.lastShown = id;
    redraw();
  }

  /** Whether the rows in the page are about to be replaced. */
  const isOutdated = () => timeline.lastShown !== lastShown || timeline.messages !== messages;

  function onScroll(): void {
    const element = list.current;
    if (!element || timeline.aim || isOutdated()) return;
    const { scrollTop, scrollHeight, clientHeight } = element;
    const below = scrollHeight - scrollTop - clientHeight;
    const row = rowsIn(element).find(({ offsetTop }) => offsetTop >= scrollTop);
    anchor.current = row && { row, top: row.offsetTop };

    if (below < 8 && showsNewest) showUpTo(undefined);
    else if (below < EDGE_PX) showUpTo(end + STEP);
    else showUpTo(scrollTop < EDGE_PX ? end - Math.min(STEP, start) : end);
    if (scrollTop < EDGE_PX && start < STEP) void timeline.loadOlder();
    if (below < EDGE_PX && end > messages.length - STEP) void timeline.loadNewer();
  }

  // Rows come and go above the reader. Keep what they are looking at where it is.
  useLayoutEffect(() => {
    const [element, held, { aim }] = [list.current, anchor.current, timeline];
    if (!element) return;
    if (aim?.isLoaded && !isOutdated()) {
      timeline.aim = undefined;
      scrollTo(element, aim);
      setAimedAt(aim.isUnread ? undefined : aim.id);
      onScroll();
      redraw();
    } else if (lastShown === undefined) {
      element.scrollTop = element.scrollHeight;
    } else if (held?.row.isConnected) {
      const shift = held.row.offsetTop - held.top;
      if (shift !== 0) element.scrollTop += shift;
      held.top = held.row.offsetTop;
    }
  });

  // A list that does not move sends no scroll event, although its reader may have come to an end.
  useEffect(onScroll, [messages, messages.length, lastShown, timeline.aim]);
  const latestOnScroll = useRef(onScroll);
  latestOnScroll.current = onScroll;

  // A keyboard that rises, or a composer that grows, must not cover the newest message.
  useEffect(() => {
    const element = list.current;
    const observer = new ResizeObserver(() => {
      if (element && timeline.lastShown === undefined) element.scrollTop = element.scrollHeight;
      else latestOnScroll.current();
    });
    if (element) observer.observe(element);
    return () => observer.disconnect();
  }, [timeline]);

  return { start, end, aimedAt, onScroll };
}
