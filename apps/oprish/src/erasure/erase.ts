import { circleOf, spheresOf, type Account } from '@eludris/chat';
import {
  purgeSome,
  type Tables,
  type Database,
  type Engine,
  type Queries,
  type RowOf,
  type Work,
} from '@eludris/db';
import { deleteFiles } from '@eludris/files';
import { DELETED_USER_ID, type Id } from '@eludris/todel';
import { sql } from 'kysely';
import { endAllSessions } from '../accounts/sessions';
import { botsOf } from '../accounts/users';
import { dropWebhooksBy } from '../channels/webhook-removal';
import { unindex } from '../messages/indexing';
import { continuePurge } from '../moderation/purges';
import { removeParticipant } from '../people/conversations';
import { removeMember } from '../spheres/membership';
import { deleteSphere, handOver } from '../spheres/spheres';

const PLACES_PER_TURN = 5;
const ROWS_PER_TURN = 500;

const PORTRAITS = { users: ['avatar', 'banner'], members: ['sphere_avatar', 'sphere_banner'] };

/** Anyone can use any public image as their own, so one that others show must stay. */
async function deletePortraits(db: Queries, fileIds: (Id | null)[]): Promise<void> {
  for (const fileId of fileIds.filter((id) => id !== null)) {
    const uses = Object.entries(PORTRAITS).flatMap(([table, columns]) =>
      columns.map(
        (column) => sql`select 1 from ${sql.table(table)} where ${sql.ref(column)} = ${fileId}`,
      ),
    );
    const { rows } = await sql`${sql.join(uses, sql` union all `)} limit 1`.execute(db);
    if (rows.length === 0) await deleteFiles(db, [fileId]);
  }
}

/** A sphere of their own passes to its longest-standing member, or ends if it has no other. */
async function leaveSphere(work: Work, sphere: RowOf<'spheres'>, userId: Id): Promise<void> {
  if (sphere.owner_id === userId) {
    const heir = await work.db
      .selectFrom('members')
      .select('user_id')
      .where('sphere_id', '=', sphere.id)
      .where('user_id', '!=', userId)
      .orderBy('join_id')
      .limit(1)
      .executeTakeFirst();
    if (!heir) return deleteSphere(work, sphere);
    await handOver(work, sphere, heir.user_id);
  }
  await removeMember(work, sphere.id, userId);
}

/** Tells whether there was any conversation or sphere left to leave. */
async function leaveSome(work: Work, userId: Id): Promise<boolean> {
  const channels = await work.db
    .selectFrom('participants')
    .innerJoin('channels', 'channels.id', 'participants.channel_id')
    .selectAll('channels')
    .where('user_id', '=', userId)
    .limit(PLACES_PER_TURN)
    .execute();
  const spheres = (await spheresOf(work.db, userId)).slice(0, PLACES_PER_TURN);
  for (const channel of channels) await removeParticipant(work, channel, userId);
  for (const sphere of spheres) await leaveSphere(work, sphere, userId);
  return channels.length + spheres.length > 0;
}

async function scrubProfiles(db: Queries, { id, avatar, banner }: Account): Promise<void> {
  const memberships = await db
    .selectFrom('members')
    .select(['sphere_avatar', 'sphere_banner'])
    .where('user_id', '=', id)
    .execute();
  await db
    .updateTable('members')
    .set({
      nickname: null,
      sphere_bio: null,
      sphere_status: null,
      sphere_avatar: null,
      sphere_banner: null,
    })
    .where('user_id', '=', id)
    .execute();
  await db
    .updateTable('users')
    .set({
      // Nobody can choose such a name, and their own is free again.
      username: `deleted-user~${id}`,
      ...{ email: null, password_hash: null, erase_at: null, bot_owner_id: null, settings: null },
      ...{ display_name: null, status_text: null, bio: null, avatar: null, banner: null },
      status_type: 'OFFLINE',
      deleted_at: Date.now(),
    })
    .where('id', '=', id)
    .execute();
  await deletePortraits(db, [avatar, banner, ...memberships.flatMap((row) => Object.values(row))]);
}

/**
 * Erases all that says who someone was. What they wrote stays, under `deleted-user`. Whatever can
 * be a lot, such as their messages and all but a few of their spheres, is left to `continueErasure`.
 */
export async function eraseAccount(
  work: Work,
  account: Account,
  content_removed = false,
): Promise<void> {
  const { db } = work;
  const { id } = account;
  await endAllSessions(work, id);
  for (const bot of await botsOf(db, id)) await eraseAccount(work, bot, content_removed);
  const acquaintances = await db
    .selectFrom('relationships')
    .select('user_id as id')
    .where('other_id', '=', id)
    .execute();
  const emojiHomes = await db
    .selectFrom('emojis')
    .select('sphere_id as id')
    .distinct()
    .where('uploader_id', '=', id)
    .where('deleted_at', 'is', null)
    .execute();
  const to = [
    ...(await circleOf(db, id)),
    ...[...acquaintances, ...emojiHomes].map((row) => row.id),
  ];
  work.emit({ to }, { op: 'USER_DELETE', d: { user_id: id, content_removed } });

  await scrubProfiles(db, account);
  await db
    .updateTable('emojis')
    .set({ uploader_id: DELETED_USER_ID })
    .where('uploader_id', '=', id)
    .execute();
  await db
    .updateTable('reports')
    .set({ evidence: null })
    .where('type', '=', 'USER')
    .where('target_id', '=', id)
    .execute();
  for (const table of ['codes', 'bans', 'presences'] as const)
    await db.deleteFrom(table).where('user_id', '=', id).execute();
  await db.deleteFrom('invites').where('creator_id', '=', id).execute();
  await leaveSome(work, id);
}

async function eraseSome(work: Work, engine: Engine, id: Id): Promise<void> {
  const { db } = work;
  if (await leaveSome(work, id)) return;
  if (await dropWebhooksBy(work, [id], { limit: PLACES_PER_TURN })) return;
  // A purge finds messages by their author, so it goes first.
  if (await continuePurge(work, engine, id)) return;
  const messages = await db
    .selectFrom('messages')
    .select('id')
    .where('author_id', '=', id)
    .limit(ROWS_PER_TURN)
    .execute();
  if (messages.length > 0) {
    const ids = messages.map((message) => message.id);
    await unindex(db, ids);
    return void (await db
      .updateTable('messages')
      .set({ author_id: DELETED_USER_ID })
      .where('id', 'in', ids)
      .execute());
  }
  const traces: [keyof Tables, string][] = [
    ['relationships', 'other_id'],
    ['relationships', 'user_id'],
    ['reactions', 'user_id'],
    ['mentions', 'user_id'],
  ];
  if (await purgeSome({ db, engine }, traces, id, ROWS_PER_TURN)) return;
  await db.deleteFrom('users').where('id', '=', id).execute();
}

/** Takes one step of an erasure that has begun. Tells whether there was one. */
export async function continueErasure({ db, engine, transact }: Database): Promise<boolean> {
  const user = await db
    .selectFrom('users')
    .select('id')
    .where('deleted_at', '>', 0)
    .limit(1)
    .executeTakeFirst();
  if (user) await transact((work) => eraseSome(work, engine, user.id));
  return user !== undefined;
}
