import { updateEach, type Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';

interface Placed {
  id: Id;
  position: number;
}

type Table = 'categories' | 'channels';

export const categoriesOf = (db: Queries, sphereId: Id): Promise<(Placed & { name: string })[]> =>
  db
    .selectFrom('categories')
    .select(['id', 'name', 'position'])
    .where('sphere_id', '=', sphereId)
    .orderBy('position')
    .execute();

export const channelsUnder = (db: Queries, sphereId: Id, categoryId: Id): Promise<Placed[]> =>
  db
    .selectFrom('channels')
    .select(['id', 'position'])
    .where('sphere_id', '=', sphereId)
    .where('category_id', '=', categoryId)
    .orderBy('position')
    .execute();

/** Numbers rows from 0 without holes, writing only those that move. */
export async function renumber(db: Queries, table: Table, rows: Placed[]): Promise<void> {
  const moved = rows.flatMap(({ id, position }, at): [Id, number][] =>
    position === at ? [] : [[id, at]],
  );
  await updateEach(db, table, 'position', moved);
}

/** Puts a row among its siblings, at most last, and gives the position that it got. */
export async function place(
  db: Queries,
  table: Table,
  siblings: Placed[],
  row: Placed,
  wanted: number,
): Promise<number> {
  const others = siblings.filter(({ id }) => id !== row.id);
  const position = Math.min(wanted, others.length);
  await renumber(db, table, others.toSpliced(position, 0, row));
  return position;
}
