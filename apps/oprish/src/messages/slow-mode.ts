import { ask, type Lookup, type PreparedChange } from '@eludris/db';
import { ApiError, MAX_SLOW_MODE_SECONDS, type Id, type Message } from '@eludris/todel';
import { sql } from 'kysely';
import { slowModeFor, type Clearance } from '../access';
import type { Outcome } from './idempotency';

export const LAST_SEND_LIFETIME_MS = MAX_SLOW_MODE_SECONDS * 1000;

type Key = { name: string; channel_id: Id; user_id: Id };

const lastSends: Lookup<Key, { sent_at: number }> = (keys) =>
  sql`${sql.join(
    keys.map(
      ({ name, channel_id, user_id }) => sql`select ${name} as name, sent_at from last_sends
        where channel_id = ${channel_id} and user_id = ${user_id}`,
    ),
    sql` union all `,
  )}`;

const tooSoon = (seconds: number, retryAfterMs: number): ApiError =>
  new ApiError(429, {
    type: 'RATE_LIMITED',
    retryAfterMs,
    info: `This channel is in slow mode, and takes one message from you every ${seconds} s`,
  });

/** The last send is read in the turn, so that requests which race cannot both get through. */
export function underSlowMode(
  clearance: Clearance,
  send: PreparedChange<Message>,
): PreparedChange<Outcome> {
  const seconds = slowModeFor(clearance);
  if (seconds === 0) return send;
  const key = { channel_id: clearance.channel.id, user_id: clearance.author.id };
  const name = `last send ${key.channel_id} ${key.user_id}`;
  const question = ask(lastSends, { name, ...key });
  return {
    ...send,
    questions: [question, ...(send.questions ?? [])],
    apply(draft) {
      const sinceMs = Date.now() - (draft.answerTo(question)?.sent_at ?? 0);
      // A send in the future was timed by a clock that has been put back since.
      const waitMs = Math.abs(sinceMs) < seconds * 1000 ? seconds * 1000 - Math.max(0, sinceMs) : 0;
      if (waitMs > 0) return () => Promise.reject(tooSoon(seconds, waitMs));
      const message = send.apply(draft);
      draft.write(name, (db) =>
        db
          .replaceInto('last_sends')
          .values({ ...key, message_id: message.id, sent_at: message.created_at }),
      );
      return message;
    },
  };
}
