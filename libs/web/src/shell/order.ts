import type { Place } from '../store/lookup';
import { markerOf } from '../store/unreads';

/** IDs tell the time, so one that has no message yet counts from when it was made. */
const activityOf = ({ channel: { id } }: Place): number => markerOf(id)?.last_message_id || id;

export const byActivity = (places: Place[]): Place[] =>
  places.toSorted((a, b) => activityOf(b) - activityOf(a));
