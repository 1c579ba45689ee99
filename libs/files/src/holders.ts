/** A transient file lives for as long as something holds it. */
import type { Queries, Tables } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { sql, type SqlBool } from 'kysely';
import { deleteFiles } from './removal';

/** How long a new one waits for its first holder, and how often a held one is looked at again. */
export const TRANSIENT_CHECK_MS = 86_400_000;

const HOLDERS: { [Table in keyof Tables]?: (keyof Tables[Table] & string)[] } = {
  attachments: ['file_id'],
  users: ['avatar', 'banner'],
  members: ['sphere_avatar', 'sphere_banner'],
  spheres: ['icon', 'banner'],
  channels: ['icon'],
  emojis: ['file_id'],
  report_files: ['file_id'],
};

/** For a query on `files`. */
export const IS_HELD = sql.raw<SqlBool>(
  `(${Object.entries(HOLDERS)
    .flatMap(([table, columns]) =>
      columns.map(
        (column) => `exists (select 1 from ${table} where ${table}.${column} = files.id)`,
      ),
    )
    .join(' or ')})`,
);

type MaybeId = Id | null | undefined;

/** Deletes those of some files that nothing holds: all of them, or only the transient ones. */
export async function deleteUnheld(
  db: Queries,
  candidates: MaybeId[],
  { transientOnly = false } = {},
): Promise<void> {
  const ids = candidates.filter((id) => typeof id === 'number');
  if (ids.length === 0) return;
  const unheld = await db
    .selectFrom('files')
    .select('id')
    .where('id', 'in', ids)
    .$if(transientOnly, (files) => files.where('check_at', 'is not', null))
    .where((eb) => eb.not(IS_HELD))
    .execute();
  await deleteFiles(
    db,
    unheld.map(({ id }) => id),
  );
}

/** Call it after a change, with the files that were held before it. */
export const releaseFiles = (db: Queries, ids: MaybeId[]): Promise<void> =>
  deleteUnheld(db, ids, { transientOnly: true });
