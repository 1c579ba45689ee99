/** A report keeps copies of what it is about, as the accused can change or delete the original. */
import type { Queries, Work } from '@eludris/db';
import { copyFile, findFiles, releaseFiles } from '@eludris/files';
import type { Id } from '@eludris/todel';

/** The copies count against nobody's quota, so one report keeps no more than this. */
const MAX_EVIDENCE_BYTES = 20_000_000;

export async function keepEvidence(work: Work, report_id: Id, fileIds: Id[]): Promise<void> {
  let room = MAX_EVIDENCE_BYTES;
  for (const file of await findFiles(work.db, 'id', fileIds)) {
    if (file.size > room) continue;
    room -= file.size;
    const { id: file_id } = await copyFile(work, file, { bucket: 'attachments', isPrivate: true });
    await work.db
      .insertInto('report_files')
      .values({ file_id, report_id, original_id: file.id })
      .execute();
  }
}

export async function dropEvidence(db: Queries, reportIds: Id[]): Promise<void> {
  if (reportIds.length === 0) return;
  const copies = await db
    .selectFrom('report_files')
    .select('file_id')
    .where('report_id', 'in', reportIds)
    .execute();
  await db.deleteFrom('report_files').where('report_id', 'in', reportIds).execute();
  await db.updateTable('reports').set({ evidence: null }).where('id', 'in', reportIds).execute();
  await releaseFiles(
    db,
    copies.map(({ file_id }) => file_id),
  );
}
