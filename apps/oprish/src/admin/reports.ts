import { groupBy, loadPublicUsers } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import { homeOf, notFound, presentFile, timeOfId, type Id, type Report } from '@eludris/todel';
import { sql, type SqlBool } from 'kysely';
import { logAction, type AdminWork } from '../audit/admin-log';
import { FILE_COLUMNS } from '../messages/present';
import { dropEvidence } from '../moderation/evidence';

/** All IDs come from one counter, so the type need not be asked. */
const TARGET_EXISTS = sql<SqlBool>`(exists (select 1 from messages where messages.id = target_id)
  or exists (select 1 from users where users.id = target_id and deleted_at is null)
  or exists (select 1 from spheres where spheres.id = target_id and deleted_at is null))`;

const IS_URGENT = sql<SqlBool>`exists (select 1 from spheres
  where spheres.id = reports.sphere_id and namespace is not null)`;

/** Those about verified spheres first, and then the oldest. `after` is the last of the page before. */
export async function openReports(
  db: Queries,
  { after, after_urgent, limit = 50 }: { after?: Id; after_urgent?: boolean; limit?: number },
): Promise<Report[]> {
  const part = (isUrgent: boolean, from = 0) =>
    db
      .selectFrom('reports')
      .selectAll()
      .select((eb) =>
        eb
          .selectFrom('peers')
          .select('host')
          .whereRef('peers.id', '=', 'reports.peer_id')
          .as('forwarded_by'),
      )
      .select([TARGET_EXISTS.as('target_exists'), IS_URGENT.as('urgent')])
      .where(isUrgent ? IS_URGENT : sql<SqlBool>`not ${IS_URGENT}`)
      .where('id', '>', from)
      .orderBy('id')
      .limit(limit)
      .execute();
  const isAmongUrgent = after === undefined || after_urgent === true;
  const rows = [
    ...(isAmongUrgent ? await part(true, after) : []),
    ...(await part(false, isAmongUrgent ? 0 : after)),
  ].slice(0, limit);
  const users = await loadPublicUsers(
    db,
    rows.flatMap((row) => [row.reporter_id, row.accused_id]),
  );
  const copiesOf = groupBy(
    await db
      .selectFrom('report_files')
      .innerJoin('files', 'files.id', 'report_files.file_id')
      .innerJoin('blobs', 'blobs.hash', 'files.hash')
      .select(['report_id', 'original_id', ...FILE_COLUMNS])
      .where('report_id', 'in', [0, ...rows.map(({ id }) => id)])
      .orderBy('files.id')
      .execute(),
    (copy) => copy.report_id,
  );
  const nameOf = (id: Id): string =>
    users.get(id)?.handle ?? users.get(id)?.username ?? 'deleted-user';
  return rows.map(({ sphere_id, peer_id, forwarded_by, ...row }) => ({
    ...row,
    urgent: !!row.urgent,
    target_exists: !!row.target_exists,
    reporter: nameOf(row.reporter_id),
    accused: nameOf(row.accused_id),
    accused_home: homeOf(users.get(row.accused_id) ?? {}),
    forwarded_by: forwarded_by ?? undefined,
    files: copiesOf(row.id).map((copy) => ({
      copy: presentFile({ ...copy, spoiler: false }),
      original_id: copy.original_id,
    })),
    created_at: timeOfId(row.id),
  }));
}

/** Its evidence goes with it. */
export async function closeReport(work: AdminWork, id: Id): Promise<void> {
  const { db } = work;
  const report = await db.selectFrom('reports').selectAll().where('id', '=', id).executeTakeFirst();
  if (!report) throw notFound(`There is no open report ${id}`);
  await dropEvidence(db, [id]);
  await db.deleteFrom('reports').where('id', '=', id).execute();
  await logAction(work, 'REPORT_CLOSE', id, `on ${report.type.toLowerCase()} ${report.target_id}`);
}
