import type { Work } from '@eludris/db';
import type { AuditAction, Id } from '@eludris/todel';
import type { SphereAccess } from '../access';

export const AUDIT_LIFETIME_MS = 90 * 86_400_000;

/** Notes what the holder of `access` did. An entry about a channel is shown only to those who see it. */
export async function audit(
  { db, newId }: Work,
  { sphere, member }: SphereAccess,
  action: AuditAction,
  about: { target_id?: Id; channel_id?: Id; note?: string | null } = {},
): Promise<void> {
  await db
    .insertInto('audit_entries')
    .values({ id: newId(), sphere_id: sphere.id, actor_id: member.user.id, action, ...about })
    .execute();
}
