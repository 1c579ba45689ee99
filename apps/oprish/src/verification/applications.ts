import { findAccount, findSphereWithRoles } from '@eludris/chat';
import { countRows, type Queries, type RowOf, type Work } from '@eludris/db';
import {
  BADGES,
  conflict,
  hasBadge,
  invalid,
  notFound,
  timeOfId,
  type Application,
  type Id,
} from '@eludris/todel';
import { sql } from 'kysely';
import { adminIds } from '../access';
import { botsOf, updateUser } from '../accounts/users';
import { isHandle } from '../fields';

type Row = RowOf<'applications'>;

const NAME = sql<string>`coalesce((select slug from spheres where spheres.id = target_id),
  (select username from users where users.id = target_id), '')`.as('name');

const present = ({ id, ...row }: Row & { name: string }): Application => ({
  ...row,
  created_at: timeOfId(id),
});

export async function findApplication(db: Queries, targetId: Id): Promise<Application> {
  const row = await db
    .selectFrom('applications')
    .selectAll()
    .select(NAME)
    .where('target_id', '=', targetId)
    .executeTakeFirst();
  if (!row) throw notFound('There is no application');
  return present(row);
}

export async function listApplications(
  db: Queries,
  {
    status = 'PENDING',
    after = 0,
    limit = 50,
  }: { status?: Row['status']; after?: Id; limit?: number },
): Promise<Application[]> {
  const rows = await db
    .selectFrom('applications')
    .selectAll()
    .select(NAME)
    .where('status', '=', status)
    .where('target_id', '>', after)
    .orderBy('target_id')
    .limit(limit)
    .execute();
  return rows.map(present);
}

/** Checked on applying and again on approval, as either may have changed between. */
async function requireVerifiable(db: Queries, sphereId: Id, namespace: string): Promise<void> {
  if ((await findSphereWithRoles(db, sphereId))?.private !== 0)
    throw invalid('sphere', 'Only a public sphere can be verified');
  if ((await countRows(db, 'spheres', { namespace })) > 0) throw conflict('namespace');
}

export function readNamespace(typed: string): string {
  const namespace = typed.trim().toLowerCase();
  // It stands where an invite's code can.
  if (!isHandle(namespace) || /^[\da-f]{16}$/.test(namespace))
    throw invalid(
      'namespace',
      "namespace must consist of a-z, 0-9, _ and -, with at least one letter, and not look like an invite's code",
    );
  return namespace;
}

async function announce({ db, emit }: Work, target_id: Id): Promise<void> {
  const ownerId =
    (await findSphereWithRoles(db, target_id))?.owner_id ??
    (await findAccount(db, 'id', target_id))?.bot_owner_id;
  const to = [...new Set([ownerId ?? -1, ...(await adminIds(db))])];
  emit({ to }, { op: 'APPLICATION_UPDATE', d: { target_id } });
}

export async function apply(
  work: Work,
  wanted: Pick<Row, 'target_id' | 'type' | 'namespace' | 'note'>,
): Promise<Application> {
  const { db } = work;
  const { target_id, namespace } = wanted;
  if ((await countRows(db, 'applications', { target_id, status: 'APPROVED' })) > 0)
    throw invalid('verification', 'This is verified already');
  if (namespace !== null) await requireVerifiable(db, target_id, namespace);
  await db
    .replaceInto('applications')
    .values({ ...wanted, id: work.newId(), status: 'PENDING', reason: null })
    .execute();
  await announce(work, target_id);
  return findApplication(db, target_id);
}

/** An owner has their badge for as long as any of their bots has its own. */
export async function refreshOwnerBadge(work: Work, ownerId: Id): Promise<void> {
  const owner = await findAccount(work.db, 'id', ownerId);
  const deserves = (await botsOf(work.db, ownerId)).some((bot) => hasBadge(bot, 'VerifiedBot'));
  if (owner && hasBadge(owner, 'VerifiedBotOwner') !== deserves)
    await updateUser(work, ownerId, { badges: owner.badges ^ BADGES.VerifiedBotOwner });
}

async function setVerified(
  work: Work,
  { type, target_id: id, namespace: claimed }: Application,
  isVerified: boolean,
): Promise<void> {
  const { db } = work;
  if (type === 'BOT') {
    const { owner_id = -1 } = await updateUser(work, id, {
      badges: isVerified ? BADGES.VerifiedBot : 0,
    });
    return refreshOwnerBadge(work, owner_id);
  }
  const namespace = isVerified ? claimed : null;
  if (namespace !== null) await requireVerifiable(db, id, namespace);
  await db.updateTable('spheres').set({ namespace }).where('id', '=', id).execute();
  const data = { type: null, namespace, badges: isVerified ? BADGES.VerifiedSphere : 0 };
  work.emit({ to: [id] }, { op: 'SPHERE_UPDATE', d: { sphere_id: id, data } });
}

/** Declining one that was approved takes its verification away. Without a decision, it is withdrawn. */
export async function settle(
  work: Work,
  targetId: Id,
  decision?: Pick<Row, 'status' | 'reason'>,
): Promise<void> {
  const { db } = work;
  const application = await findApplication(db, targetId);
  const isVerified = decision?.status === 'APPROVED';
  if (isVerified !== (application.status === 'APPROVED'))
    await setVerified(work, application, isVerified);
  if (decision)
    await db.updateTable('applications').set(decision).where('target_id', '=', targetId).execute();
  else await db.deleteFrom('applications').where('target_id', '=', targetId).execute();
  await announce(work, targetId);
}
