import { spheresOf, type Account } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import { deleteFiles } from '@eludris/files';
import { DELETED_USER_ID, type Id } from '@eludris/todel';
import { sql } from 'kysely';
import { removeMember } from '../spheres/membership';
import { deleteSphere, handOver } from '../spheres/spheres';
import { endAllSessions } from './sessions';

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
export async function eraseAccount(work: Work, account: Account): Promise<void> {
  const { db } = work;
  const { id } = account;
  const memberships = await db
    .selectFrom('members')
    .select(['sphere_avatar', 'sphere_banner'])
    .where('user_id', '=', id)
    .execute();
  await endAllSessions(work, id);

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
  await db.deleteFrom('users').where('id', '=', id).execute();

  for (const fileId of [
    account.avatar,
    account.banner,
    ...memberships.flatMap((row) => Object.values(row)),
  ]) {
    if (fileId !== null && !(await isShown(db, fileId))) await deleteFiles(db, [fileId]);
  }
}
