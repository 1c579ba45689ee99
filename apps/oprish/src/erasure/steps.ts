/** What is left of an erasure after its mark. Each step does a batch, and tells whether it found any work. */
import {
  markForRewriting,
  messagesBy,
  purgeSome,
  type Database,
  type Engine,
  type RowOf,
  type Tables,
  type Work,
} from '@eludris/db';
import { deleteUnheld, passFiles } from '@eludris/files';
import { DELETED_USER_ID } from '@eludris/todel';
import { dropWebhooksBy } from '../channels/webhook-removal';
import { dropPortraits, PORTRAIT_BUCKETS } from '../files/portraits';
import { unindex } from '../messages/indexing';
import { removeMessages } from '../messages/removal';
import { dropEvidence } from '../moderation/evidence';
import { continuePurge } from '../moderation/purges';
import { leaveSome, PLACES_PER_TURN } from './places';

const ROWS_PER_TURN = 500;
/** A message or a file takes more to delete than a plain row. */
export const ITEMS_PER_TURN = 50;

type Step = (work: Work & { engine: Engine }, user: RowOf<'users'>) => Promise<boolean>;

const messages: Step = async (work, { id, content_removed }) => {
  const { db } = work;
  const some = await messagesBy(db, work.engine, id, {
    limit: content_removed ? ITEMS_PER_TURN : ROWS_PER_TURN,
  });
  const ids = some.map((message) => message.id);
  if (ids.length === 0) return false;
  if (content_removed) return removeMessages(work, some, { ownToo: true }).then(() => true);
  await unindex(db, ids);
  for (const table of ['messages', 'posts'] as const)
    await db
      .updateTable(table)
      .set({ author_id: DELETED_USER_ID })
      .where('id', 'in', ids)
      .where('author_id', '=', id)
      .execute();
  return true;
};

/** Those that are to stay have passed to `deleted-user` already. */
const emojis: Step = async (work, user) => {
  const { db, emit } = work;
  const emoji = await db
    .selectFrom('emojis')
    .selectAll()
    .where('uploader_id', '=', user.id)
    .limit(1)
    .executeTakeFirst();
  if (!emoji) return false;
  const { id, sphere_id, file_id, deleted_at } = emoji;
  if (!deleted_at) {
    await db.updateTable('emojis').set({ deleted_at: Date.now() }).where('id', '=', id).execute();
    emit({ to: [sphere_id] }, { op: 'EMOJI_DELETE', d: { sphere_id, emoji_id: id } });
  }
  if (await purgeSome(work, [['reactions', 'emoji_id']], id, ROWS_PER_TURN)) return true;
  await db.deleteFrom('emojis').where('id', '=', id).execute();
  await deleteUnheld(db, [file_id]);
  return true;
};

const uploads: Step = async ({ db }, { id, content_removed }) => {
  const files = await db
    .selectFrom('files')
    .select(['id', 'bucket', 'check_at'])
    .where('uploader_id', '=', id)
    .limit(ITEMS_PER_TURN)
    .execute();
  const doomed = files.filter(
    ({ bucket, check_at }) =>
      content_removed || check_at !== null || PORTRAIT_BUCKETS.includes(bucket),
  );
  await deleteUnheld(
    db,
    doomed.map((file) => file.id),
  );
  await passFiles(
    db,
    files.map((file) => file.id),
    DELETED_USER_ID,
  );
  return files.length > 0;
};

/** Their ID would tie together the messages that hold these files. */
const sentFiles: Step = async ({ db }, { id }) => {
  const files = await db
    .selectFrom('files')
    .select('id')
    .where('sender_id', '=', id)
    .limit(ROWS_PER_TURN)
    .execute();
  const ids = files.map((file) => file.id);
  if (ids.length === 0) return false;
  await db
    .updateTable('files')
    .set({ sender_id: DELETED_USER_ID })
    .where('id', 'in', ids)
    .execute();
  return true;
};

/** A report on a message that stays keeps its evidence, or erasure would be a way to destroy that. */
const evidence: Step = async ({ db }, { id, content_removed }) => {
  const reports = await db
    .selectFrom('reports')
    .select('id')
    .where('accused_id', '=', id)
    .$if(!content_removed, (query) => query.where('type', '=', 'USER'))
    .where((eb) =>
      eb('evidence', 'is not', null).or(
        eb.exists(
          eb.selectFrom('report_files').select('file_id').whereRef('report_id', '=', 'reports.id'),
        ),
      ),
    )
    .limit(ITEMS_PER_TURN)
    .execute();
  await dropEvidence(
    db,
    reports.map((report) => report.id),
  );
  return reports.length > 0;
};

const TRACES: [keyof Tables, string][] = [
  ['follows', 'user_id'],
  ['follows', 'followed_id'],
  ['relationships', 'other_id'],
  ['relationships', 'user_id'],
  ['blocked_handles', 'user_id'],
  ['reactions', 'user_id'],
  ['mentions', 'user_id'],
  ['broad_mentions', 'author_id'],
  ['notification_levels', 'user_id'],
  // Scores and polls keep their votes, which are then nobody's.
  ['votes', 'user_id'],
  ['poll_votes', 'user_id'],
  ['credit_entries', 'user_id'],
];

/**
 * Earlier events hold their profile and their words. With SQLite, the gateway is in this process
 * and has those in memory, so dropping them costs only a resume across the next restart.
 */
const loggedEvents: Step = async ({ db, engine }, { deleted_at }) => {
  if (engine !== 'sqlite') return false;
  const oldest = await db
    .selectFrom('events')
    .select(['seq', 'at'])
    .orderBy('seq')
    .limit(ROWS_PER_TURN)
    .execute();
  const last = oldest.findLast(({ at }) => at < (deleted_at ?? 0));
  if (last) await db.deleteFrom('events').where('seq', '<=', last.seq).execute();
  return last !== undefined;
};

const STEPS: Step[] = [
  (work, { id }) => leaveSome(work, id),
  (work, { id }) => dropWebhooksBy(work, [id], { limit: PLACES_PER_TURN }),
  // A ban's purge finds messages by their author, so it comes before they lose theirs.
  (work, { id }) => continuePurge(work, work.engine, id),
  messages,
  emojis,
  ({ db }, { id }) => dropPortraits(db, id, ITEMS_PER_TURN),
  uploads,
  sentFiles,
  evidence,
  (work, { id }) => purgeSome(work, TRACES, id, ROWS_PER_TURN),
  loggedEvents,
];

/** Takes one step of an erasure that has begun. Tells whether there was one. */
export async function continueErasure({ db, engine, transact }: Database): Promise<boolean> {
  const user = await db
    .selectFrom('users')
    .selectAll()
    .where('deleted_at', '>', 0)
    .limit(1)
    .executeTakeFirst();
  if (!user) return false;
  await transact(async (work) => {
    for (const step of STEPS) if (await step({ ...work, engine }, user)) return;
    await work.db.deleteFrom('users').where('id', '=', user.id).execute();
    await markForRewriting(work.db, engine);
  });
  return true;
}
