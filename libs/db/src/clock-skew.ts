import { timeOfId } from '@eludris/todel';
import type { Queries } from './tables';

/** The clocks of several machines may differ by this much without anyone minding. */
const TOLERATED_MS = 60_000;

function inWords(ms: number): string {
  const minutes = Math.round(ms / 60_000);
  return minutes < 120 ? `${minutes} min` : `${Math.round(minutes / 60)} hours`;
}

/** Describes how far IDs are ahead of this machine's clock, if they are. They never go back. */
export async function clockSkewIn(db: Queries): Promise<string | undefined> {
  const { last_id } = await db.selectFrom('instance').select('last_id').executeTakeFirstOrThrow();
  const newest = timeOfId(last_id);
  if (newest - Date.now() <= TOLERATED_MS) return undefined;
  return (
    `IDs are ${inWords(newest - Date.now())} ahead of this machine's clock, which is either slow ` +
    `now or was once fast. Messages have the clock's time in created_at, but clients that read ` +
    `the time from an ID will show ${new Date(newest).toISOString()} until then.`
  );
}
