/** Chores that finish a deletion, which took effect at once through a mark. */
import {
  countRows,
  deleteSome,
  purgeSome,
  type Engine,
  type Queries,
  type Tables,
} from '@eludris/db';
import { releaseFiles } from '@eludris/files';
import type { Id } from '@eludris/todel';
import { sql } from 'kysely';
import { continueSweep } from '../access';
import { continueErasure } from '../erasure/steps';
import { dropMessages } from '../messages/removal';
import { continuePurge, findPurge } from '../moderation/purges';
import { BATCH, eventExpiry, type Chore } from './chore';

/** A message takes more to delete than a plain row. */
const MESSAGES_BATCH = 100;

const placesOf = (tables: (keyof Tables)[], column: string): [keyof Tables, string][] =>
  tables.map((table) => [table, column]);

/** A link can be as large as a few hundred rows. */
const LINKS_BATCH = 20;

const purgeChain = (work: { db: Queries; engine: Engine }, id: Id): Promise<boolean> =>
  purgeSome(work, placesOf(['chains', 'chain_wraps', 'chain_links'], 'place_id'), id, LINKS_BATCH);

/** A sphere waits for the purge of its emojis, or it would take all their reactions along at once. */
const holdsMore = async (work: { db: Queries; engine: Engine }, sphere_id: Id): Promise<boolean> =>
  (await purgeChain(work, sphere_id)) || (await countRows(work.db, 'emojis', { sphere_id })) > 0;

/** Deletes all that hangs on a marked row, and then the row. */
const purging =
  (
    table: 'emojis' | 'roles' | 'spheres',
    dependants: (keyof Tables)[],
    column: string,
    { outlivesEvents = false } = {},
  ): Chore =>
  async ({ config, database: { db, engine, transact } }) => {
    const marked = await db
      .selectFrom(table)
      .selectAll()
      .where('deleted_at', '<=', outlivesEvents ? eventExpiry(config) : Number.MAX_SAFE_INTEGER)
      .limit(1)
      .executeTakeFirst();
    if (!marked) return false;
    await transact(async (work) => {
      if (await purgeSome({ db: work.db, engine }, placesOf(dependants, column), marked.id, BATCH))
        return;
      if (table === 'spheres' && (await holdsMore({ db: work.db, engine }, marked.id))) return;
      await work.db.deleteFrom(table).where('id', '=', marked.id).execute();
      if ('file_id' in marked) await releaseFiles(work.db, [marked.file_id]);
    });
    return true;
  };

export const purgeEmojis = purging('emojis', ['reactions'], 'emoji_id');

// Who held a role, or was in a sphere, decides what a resuming client is told of its end.
export const purgeRoles = purging('roles', ['member_roles'], 'role_id', { outlivesEvents: true });

export const purgeSpheres = purging(
  'spheres',
  [
    'member_roles',
    'members',
    'bans',
    'timeouts',
    'voice_sanctions',
    'kept_sanctions',
    'invites',
    'audit_entries',
    'post_tags',
    'notification_levels',
  ],
  'sphere_id',
  { outlivesEvents: true },
);

export const purgeChannels: Chore = async ({ database: { db: pool, engine, transact } }) => {
  const channel = await pool
    .selectFrom('deleted_channels')
    .select('id')
    .where('purged', '=', 0)
    .limit(1)
    .executeTakeFirst();
  if (!channel) return false;
  const { id } = channel;
  await transact(async (work) => {
    const { db } = work;
    // Mentions go first, or their messages would announce them to people who have no such channel.
    if (
      await purgeSome(
        { db, engine },
        [
          ...placesOf(['mentions', 'read_markers'], 'channel_id'),
          ['notification_levels', 'target_id'],
        ],
        id,
        BATCH,
      )
    )
      return;
    const rows = await db
      .selectFrom('messages')
      .select('id')
      .where('channel_id', '=', id)
      .limit(MESSAGES_BATCH)
      .execute();
    const ids = rows.map((row) => row.id);
    const reactions = sql<boolean>`message_id in (${sql.join([0, ...ids])})`;
    if ((await deleteSome(db, engine, 'reactions', reactions, BATCH)) === BATCH) return;
    await dropMessages(work, ids);
    if (ids.length === MESSAGES_BATCH) return;
    if (await purgeChain({ db, engine }, id)) return;
    await db.deleteFrom('channels').where('id', '=', id).execute();
    await db.updateTable('deleted_channels').set({ purged: 1 }).where('id', '=', id).execute();
  });
  return true;
};

export const sweepChannels: Chore = async ({ database: { db, transact } }) => {
  const job = await db.selectFrom('unswept_channels').select('id').limit(1).executeTakeFirst();
  if (job) await transact((work) => continueSweep(work.db));
  return job !== undefined;
};

export const purgeMessages: Chore = async ({ database: { db, engine, transact } }) =>
  (await findPurge(db)) !== undefined && transact((work) => continuePurge(work, engine));

export const finishErasure: Chore = ({ database }) => continueErasure(database);
