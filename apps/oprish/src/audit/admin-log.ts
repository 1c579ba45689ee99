import { loadPublicUsers } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import { timeOfId, type AdminAction, type AdminLogEntry, type Id } from '@eludris/todel';

/** A turn in which an admin acts. Null stands for the operator, with the `eludris` command. */
export type AdminWork = Work & { adminId: Id | null };

export async function logAction(
  { db, newId, adminId }: AdminWork,
  action: AdminAction,
  target_id: Id | null,
  note?: string,
): Promise<void> {
  await db
    .insertInto('admin_log')
    .values({ id: newId(), admin_id: adminId, action, target_id, note })
    .execute();
}

/** The newest first. */
export async function readAdminLog(
  db: Queries,
  { before = Number.MAX_SAFE_INTEGER, limit = 50 }: { before?: Id; limit?: number },
): Promise<AdminLogEntry[]> {
  const rows = await db
    .selectFrom('admin_log')
    .selectAll()
    .where('id', '<', before)
    .orderBy('id', 'desc')
    .limit(limit)
    .execute();
  const users = await loadPublicUsers(
    db,
    rows.flatMap((row) => [row.admin_id ?? -1, row.target_id ?? -1]),
  );
  return rows.map((row) => ({
    ...row,
    admin: row.admin_id === null ? null : (users.get(row.admin_id)?.username ?? 'deleted-user'),
    target: users.get(row.target_id ?? -1)?.username ?? null,
    created_at: timeOfId(row.id),
  }));
}
