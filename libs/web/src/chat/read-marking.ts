import type { Id } from '@eludris/client';
import type { RefObject } from 'preact';
import { useEffect } from 'preact/hooks';
import { isLooking } from '../store/attention';
import { changed, drawer } from '../store/changes';
import { isNarrow } from '../store/device';
import { client } from '../store/session';
import type { Timeline } from '../store/timeline';
import { markerOf, markRead, reading } from '../store/unreads';
import { lastVisibleId } from './scrolling';

const MARK_EVERY_MS = 700;

/** Marks a channel as read as far as it has been on screen, while someone is looking. */
export function useReadMarking(
  list: RefObject<HTMLElement | null>,
  channelId: Id,
  timeline: Timeline,
  isReady: boolean,
): void {
  const isSeen = isReady && !timeline.aim && isLooking() && !(drawer.isOpen && isNarrow());
  const isAtEnd = isSeen && timeline.lastShown === undefined;
  useEffect(() => {
    if (!isSeen) return;
    function mark(): void {
      if (client.status !== 'open') return;
      // The newest may have been deleted, and so be in no row.
      const id = isAtEnd
        ? markerOf(channelId)?.last_message_id
        : list.current && lastVisibleId(list.current);
      markRead(channelId, id ?? 0);
    }
    const timer = setInterval(mark, MARK_EVERY_MS);
    reading.channelId = isAtEnd ? channelId : undefined;
    changed();
    return () => {
      clearInterval(timer);
      if (reading.channelId === channelId) reading.channelId = undefined;
      if (isAtEnd) mark();
      changed();
    };
  }, [isSeen, isAtEnd]);
}
