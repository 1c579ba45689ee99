import type { Queries, RowOf } from '@eludris/db';
import {
  BADGES,
  leadingWithChannel,
  permissionsOf,
  type Emoji,
  type Id,
  type PermissionMember,
  type Role,
  type Sphere,
} from '@eludris/todel';
import { presentSphereChannel } from './channels';
import { groupBy } from './group-by';
import { loadMembers } from './members';
import { rolesOf } from './sight';

/** Someone who is not in a public sphere sees of it what a member without roles does. */
export const OUTSIDER: PermissionMember = { user: { id: -1 }, roles: [] };

export const presentRole = ({ deleted_at, ...row }: RowOf<'roles'>): Role => ({
  ...row,
  colour: row.colour ?? undefined,
});

export const presentEmoji = ({ deleted_at, ...emoji }: RowOf<'emojis'>): Emoji => emoji;

/** A sphere with its lists empty. */
export const presentBareSphere = (row: RowOf<'spheres'>): Sphere => ({
  id: row.id,
  owner_id: row.owner_id,
  name: row.name ?? undefined,
  slug: row.slug,
  type: row.type,
  description: row.description ?? undefined,
  icon: row.icon ?? undefined,
  banner: row.banner ?? undefined,
  badges: row.namespace === null ? 0 : BADGES.VerifiedSphere,
  namespace: row.namespace ?? undefined,
  private: row.private === 1,
  encrypted: row.encrypted === 1 || undefined,
  refuses_visitors: row.refuses_visitors === 1 || undefined,
  default_permissions: row.default_permissions,
  member_count: row.member_count,
  roles: [],
  categories: [],
  members: [],
  emojis: [],
});

export const spheresOf = (db: Queries, userId: Id): Promise<RowOf<'spheres'>[]> =>
  db
    .selectFrom('members')
    .innerJoin('spheres', 'spheres.id', 'members.sphere_id')
    .selectAll('spheres')
    .where('user_id', '=', userId)
    .where('deleted_at', 'is', null)
    .orderBy('join_id')
    .execute();

export interface Viewer {
  userId: Id | undefined;
  /** Lists no member but the viewer. */
  lazyMembers?: boolean;
}

/** The most members that are read along with their spheres. */
const MAX_INLINE_MEMBERS = 300;

function smallest(rows: RowOf<'spheres'>[]): Id[] {
  let total = 0;
  return rows
    .toSorted((a, b) => a.member_count - b.member_count)
    .filter(({ member_count }) => (total += member_count) <= MAX_INLINE_MEMBERS)
    .map(({ id }) => id);
}

/**
 * Spheres as one viewer sees them, with the same number of queries however many and large they
 * are. All but the smallest list only the viewer, and get their other members from `Rosters`.
 */
export async function loadSpheres(
  db: Queries,
  rows: RowOf<'spheres'>[],
  { userId = -1, lazyMembers }: Viewer,
): Promise<Sphere[]> {
  if (rows.length === 0) return [];
  const ids = rows.map(({ id }) => id);
  const bySphere = <Row extends { sphere_id: Id }>(found: Row[]) =>
    groupBy(found, (row) => row.sphere_id);

  const rolesIn = bySphere(await rolesOf(db, ids));
  const emojisIn = bySphere(
    await db
      .selectFrom('emojis')
      .selectAll()
      .where('deleted_at', 'is', null)
      .where('sphere_id', 'in', ids)
      .orderBy('id')
      .execute(),
  );
  const categoriesIn = bySphere(
    await db
      .selectFrom('categories')
      .selectAll()
      .where('sphere_id', 'in', ids)
      .orderBy('position')
      .execute(),
  );
  const channels = await db
    .selectFrom('channels')
    .selectAll()
    .where('sphere_id', 'in', ids)
    .orderBy('position')
    .execute();
  const channelsUnder = groupBy(
    channels.map(presentSphereChannel),
    (channel) => channel.category_id,
  );
  const whole = lazyMembers ? [] : smallest(rows);
  const membersIn = bySphere([
    ...(await loadMembers(db, whole)),
    ...(await loadMembers(
      db,
      ids.filter((id) => !whole.includes(id)),
      { userIds: [userId] },
    )),
  ]);

  return rows.map((row) => {
    const sphere = {
      ...presentBareSphere(row),
      roles: rolesIn(row.id).map(presentRole),
      members: membersIn(row.id),
      emojis: emojisIn(row.id).map(presentEmoji),
    };
    const viewer = sphere.members.find(({ user }) => user.id === userId) ?? OUTSIDER;
    const categories = categoriesIn(row.id).map(({ id, name, position }) => ({
      id,
      name,
      position,
      channels: channelsUnder(id).filter((channel) => permissionsOf(sphere, viewer, channel) !== 0),
    }));
    return { ...sphere, categories: leadingWithChannel(categories) };
  });
}
