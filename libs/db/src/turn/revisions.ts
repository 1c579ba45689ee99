/**
 * Whatever a client can see changes only with an event. So the events also say which users,
 * sessions, spheres, conversations and messages have changed, and nobody has to remember to.
 */
import type { Audience, GatewayEvent, Id } from '@eludris/todel';
import { CompiledQuery } from 'kysely';
import type { Statement } from '../driver';
import type { Queries } from '../tables';

/** That something has not changed since the event `seq`, which was the last one before it was read. */
export interface Premise {
  subjects: Id[];
  seq: number;
}

/** Counts as revised with the newest event that has been pruned, as the record starts there. */
const EVERYTHING = -1;

/** The subject that changes when anyone leaves a sphere or gets other roles, which the sphere does not. */
export const membersOf = (sphereId: Id): Id => -sphereId;

/** The subject that changes when any account is erased. */
export const ERASURES = -2;

/** The subject that changes when a message loses reactions. Gaining one changes nothing. */
export const lostReactionsOf = (messageId: Id): Id => -messageId;

/** An event that is not named here revises all that it is addressed to, which is the safe guess. */
export function subjectsOf({ to, viewers, revoke = [] }: Audience, event: GatewayEvent): Id[] {
  switch (event.op) {
    case 'MESSAGE_CREATE':
    case 'MESSAGE_REACT':
    case 'READ_MARKER_UPDATE':
    case 'USER_SETTINGS_UPDATE':
    case 'NOTIFICATION_LEVEL_UPDATE':
    case 'FOLLOW_UPDATE':
    case 'POST_CREATE':
    case 'POST_UPDATE':
    case 'POST_DELETE':
    case 'POST_TAGS_UPDATE':
    case 'COMMENT_CREATE':
    case 'COMMENT_UPDATE':
    case 'COMMENT_DELETE':
    case 'SCORES_UPDATE':
    case 'COMMANDS_UPDATE':
    case 'INTERACTION_CREATE':
    case 'INTERACTION_ANSWER':
    case 'VOICE_STATE_SYNC':
    case 'CALL_RING':
    case 'CALL_DECLINE':
    case 'EXTERNAL':
      return [];
    case 'VOICE_STATE_UPDATE':
      return [event.d.channel_id ?? event.d.left_channel_id ?? event.d.user_id];
    case 'MESSAGE_UPDATE':
    case 'MESSAGE_DELETE':
    case 'MESSAGE_PIN':
    case 'MESSAGE_UNPIN':
    case 'MESSAGE_EMBED_POPULATE':
      return [event.d.message_id];
    case 'MESSAGE_REACTION_DELETE':
    case 'MESSAGE_REACTION_CLEAR':
    case 'MESSAGE_EMOJI_CLEAR':
      return [lostReactionsOf(event.d.message_id)];
    case 'USER_UPDATE':
      return [event.d.id];
    case 'SPHERE_MEMBER_JOIN':
      return [event.d.user.id];
    case 'SPHERE_MEMBER_UPDATE':
    case 'SPHERE_MEMBER_LEAVE':
      return [event.d.user_id, membersOf(event.d.sphere_id)];
    // The host changes when a user stops visiting it.
    case 'VISIT_UPDATE':
      return [...to, ...revoke];
    case 'USER_DELETE':
      return [event.d.user_id, ERASURES];
    case 'PRESENCE_UPDATE':
    case 'BAN_CREATE':
    case 'BAN_DELETE':
      return [event.d.user_id];
    default:
      return viewers ? [viewers.sphere_id] : to;
  }
}

/** Read this first, and then what a premise is about. */
export const lastEvent = async (db: Queries): Promise<number> =>
  (await db.selectFrom('instance').select('last_event').executeTakeFirstOrThrow()).last_event;

export function revisionsQuery(premises: Premise[]): Statement {
  const subjects = [...new Set([EVERYTHING, ...premises.flatMap((each) => each.subjects)])];
  const oldest = premises.reduce((seq, each) => Math.min(seq, each.seq), Number.MAX_SAFE_INTEGER);
  return {
    // Left to itself, the database may walk every revision since the oldest premise.
    sql: `select subject_id, seq from revisions where subject_id in (${subjects.map(() => '?').join()}) and seq + 0 > ?`,
    parameters: [...subjects, oldest],
  };
}

/** Judges premises by the answer to their `revisionsQuery`. */
export function premiseJudge(rows: unknown[], last: number): (premise: Premise) => boolean {
  const revisedAt = new Map(
    (rows as { subject_id: Id; seq: number }[]).map(({ subject_id, seq }) => [subject_id, seq]),
  );
  return ({ subjects, seq }) =>
    seq <= last && [EVERYTHING, ...subjects].every((id) => (revisedAt.get(id) ?? 0) <= seq);
}

/** For what is remembered outside the turn. Each call tells whether any of them has changed since the last. */
export function watchRevisions(subjects: Id[]): (db: Queries) => Promise<boolean> {
  let seq = 0;
  return async (db) => {
    const [premise, last] = [{ subjects, seq }, await lastEvent(db)];
    const { sql, parameters } = revisionsQuery([premise]);
    const { rows } = await db.executeQuery(CompiledQuery.raw(sql, [...parameters]));
    seq = last;
    return !premiseJudge(rows, last)(premise);
  };
}

/** What has changed since an event, or nothing if that is more than `limit` or is not known. */
export async function revisedSince(
  db: Queries,
  seq: number,
  limit: number,
): Promise<Id[] | undefined> {
  const rows = await db
    .selectFrom('revisions')
    .select('subject_id')
    .where('seq', '>', seq)
    .limit(limit + 1)
    .execute();
  const ids = rows.map(({ subject_id }) => subject_id);
  return ids.length > limit || ids.includes(EVERYTHING) ? undefined : ids;
}

/** Drops the start of the log, up to and including the event `seq`. */
export async function pruneLog(db: Queries, seq: number): Promise<void> {
  const { numDeletedRows } = await db
    .deleteFrom('events')
    .where('seq', '<=', seq)
    .executeTakeFirstOrThrow();
  // Another process has been here first, and may have gone further.
  if (numDeletedRows === 0n) return;
  await db.deleteFrom('revisions').where('seq', '<=', seq).execute();
  await db.replaceInto('revisions').values({ subject_id: EVERYTHING, seq }).execute();
}
