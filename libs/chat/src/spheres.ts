import type { Queries, RowOf } from '@eludris/db';
import type { Id, Member, Sphere, User } from '@eludris/todel';
import { presentSphereChannel } from './channels';
import { IS_ONLINE, PROFILE_COLUMNS, publicUser } from './users';

export function groupBy<Row, Key>(rows: Row[], keyOf: (row: Row) => Key): (key: Key) => Row[] {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const group = groups.get(keyOf(row));
    if (group) group.push(row);
    else groups.set(keyOf(row), [row]);
  }
  return (key) => groups.get(key) ?? [];
}

export const presentMember = (row: RowOf<'members'>, user: User): Member => ({
  user,
  sphere_id: row.sphere_id,
  nickname: row.nickname ?? undefined,
  sphere_avatar: row.sphere_avatar ?? undefined,
  sphere_banner: row.sphere_banner ?? undefined,
  sphere_bio: row.sphere_bio ?? undefined,
  sphere_status: row.sphere_status ?? undefined,
});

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
  badges: 0,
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
    .orderBy('join_id')
    .execute();

/** Fills spheres in, with the same number of queries however many and large they are. */
export async function loadSpheres(db: Queries, rows: RowOf<'spheres'>[]): Promise<Sphere[]> {
  if (rows.length === 0) return [];
  const ids = rows.map(({ id }) => id);
  const bySphere = <Row extends { sphere_id: Id | null }>(found: Row[]) =>
    groupBy(found, (row) => row.sphere_id);

  const categoriesIn = bySphere(
    await db
      .selectFrom('categories')
      .selectAll()
      .where('sphere_id', 'in', ids)
      .orderBy('position')
      .execute(),
  );
  const channelsUnder = groupBy(
    await db
      .selectFrom('channels')
      .selectAll()
      .where('sphere_id', 'in', ids)
      .orderBy('position')
      .execute(),
    (channel) => channel.category_id,
  );
  const emojisIn = bySphere(
    await db.selectFrom('emojis').selectAll().where('sphere_id', 'in', ids).orderBy('id').execute(),
  );
  const membersIn = bySphere(
    await db
      .selectFrom('members')
      .innerJoin('users', 'users.id', 'members.user_id')
      .selectAll('members')
      .select([...PROFILE_COLUMNS, IS_ONLINE])
      .where('sphere_id', 'in', ids)
      .execute(),
  );

  return rows.map((row) => ({
    ...presentBareSphere(row),
    categories: categoriesIn(row.id).map(({ id, name, position }) => ({
      id,
      name,
      position,
      channels: channelsUnder(id).map(presentSphereChannel),
    })),
    // Sorted here, as the database would copy every row to a temporary table for it.
    members: membersIn(row.id)
      .sort((a, b) => a.join_id - b.join_id)
      .map((member) => presentMember(member, publicUser(member))),
    emojis: emojisIn(row.id),
  }));
}

/** What a member listens to for this sphere. */
export const topicsOfSphere = ({ id, categories }: Sphere): Id[] => [
  id,
  ...categories.flatMap(({ channels }) => channels.map((channel) => channel.id)),
];
