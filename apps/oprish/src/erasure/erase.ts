import { circleOf, conversationsOf, spheresOf, type Account } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import { deleteFiles } from '@eludris/files';
import { DELETED_USER_ID, type Id } from '@eludris/todel';
import { sql } from 'kysely';
import { endAllSessions } from '../accounts/sessions';
import { botsOf } from '../accounts/users';
import { removeParticipant } from '../people/conversations';
import { removeMember } from '../spheres/membership';
import { deleteSphere, handOver } from '../spheres/spheres';

const PORTRAITS = { users: ['avatar', 'banner'], members: ['sphere_avatar', 'sphere_banner'] };

/** Anyone can use any public image as their own, so one that others show must stay. */
async function isShown(db: Queries, fileId: Id): Promise<boolean> {
  const uses = Object.entries(PORTRAITS).flatMap(([table, columns]) =>
    columns.map(
      (column) => sql`select 1 from ${sql.table(table)} where ${sql.ref(column)} = ${fileId}`,
    ),
  );
  return (await sql`${sql.join(uses, sql` union `)}`.execute(db)).rows.length > 0;
}

/** Erases all that says who someone was. What they wrote stays, under `deleted-user`. */
export async function eraseAccount(
  work: Work,
  account: Account,
  content_removed = false,
): Promise<void> {
  const { db } = work;
  const { id } = account;
  const memberships = await db
    .selectFrom('members')
    .select(['sphere_avatar', 'sphere_banner'])
    .where('user_id', '=', id)
    .execute();
  await endAllSessions(work, id);
  for (const bot of await botsOf(db, id)) await eraseAccount(work, bot, content_removed);
  const acquaintances = await db
    .selectFrom('relationships')
    .select('user_id')
    .where('other_id', '=', id)
    .execute();
  const emojiHomes = await db
    .selectFrom('emojis')
    .select('sphere_id')
    .distinct()
    .where('uploader_id', '=', id)
    .execute();
  const to = [
    ...(await circleOf(db, id)),
    ...acquaintances.map((row) => row.user_id),
    ...emojiHomes.map((row) => row.sphere_id),
  ];
  work.emit({ to }, { op: 'USER_DELETE', d: { user_id: id, content_removed } });
  for (const channel of await conversationsOf(db, id)) await removeParticipant(work, channel, id);

  for (const sphere of await spheresOf(db, id)) {
    if (sphere.owner_id === id) {
      const heir = await db
        .selectFrom('members')
        .select('user_id')
        .where('sphere_id', '=', sphere.id)
        .where('user_id', '!=', id)
        .orderBy('join_id')
        .limit(1)
        .executeTakeFirst();
      if (!heir) {
        await deleteSphere(work, sphere);
        continue;
      }
      await handOver(work, sphere, heir.user_id);
    }
    await removeMember(work, sphere.id, id);
  }

  await db
    .updateTable('messages')
    .set({ author_id: DELETED_USER_ID })
    .where('author_id', '=', id)
    .execute();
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
  await db.deleteFrom('users').where('id', '=', id).execute();

  for (const fileId of [
    account.avatar,
    account.banner,
    ...memberships.flatMap((row) => Object.values(row)),
  ]) {
    if (fileId !== null && !(await isShown(db, fileId))) await deleteFiles(db, [fileId]);
  }
}
