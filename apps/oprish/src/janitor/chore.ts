import type { Config } from '@eludris/config';
import type { Context } from '../context';

/** The rows that one step takes on, which keeps its turn to some milliseconds. */
export const BATCH = 500;

/**
 * Takes one step, and tells whether there was one to take. Each chore looks before it writes, so
 * that an idle instance leaves the disk alone.
 */
export type Chore = (context: Context) => Promise<boolean>;

/** Gives a gateway that was cut off a chance to catch up, even with a short resume window. */
const MIN_EVENT_LIFETIME_MS = 120_000;

/** Events from before this time are of no more use. */
export const eventExpiry = ({ resumeWindowMs }: Config): number =>
  Date.now() - Math.max(resumeWindowMs, MIN_EVENT_LIFETIME_MS);
