/** Pages through several ordered lists as one, reading no more of each than a page takes. */
import type { Id } from '@eludris/todel';
import { sql, type RawBuilder } from 'kysely';
import type { Engine } from './driver';
import type { Queries } from './tables';

/** SQLite takes at most 500 in a union. */
const PARTS_PER_QUERY = 100;

export interface Ranked {
  id: Id;
  place: number;
}

export interface RankedList {
  table: 'posts' | 'tagged_posts' | 'comments';
  /** The columns of the index to walk. The first must have the value `owner`. */
  index: [string, ...string[]];
  owner: Id;
  /** An expression on the table, which is called `t`. Equal places go by their IDs. */
  place: string;
  filter?: RawBuilder<unknown>;
}

export interface RankedQuery {
  order: 'asc' | 'desc';
  after?: Ranked;
  limit: number;
}

function partsOf(engine: Engine, list: RankedList, { order, after, limit }: RankedQuery) {
  const name = `${list.table}_by_${list.index.join('_')}`;
  const from = sql.raw(
    `${list.table} t ${engine === 'sqlite' ? `indexed by ${name}` : `force index (${name})`}`,
  );
  const [place, beyond] = [sql.raw(list.place), sql.raw(order === 'asc' ? '>' : '<')];
  const part = (range: RawBuilder<unknown>, sorting: string[]) =>
    sql`select * from (select t.id, ${place} as place from ${from}
      where t.${sql.raw(list.index[0])} = ${list.owner} and ${range} and ${list.filter ?? sql`1`}
      order by ${sql.raw([...new Set(sorting)].map((each) => `${each} ${order}`).join())}
      limit ${limit}) part`;
  if (!after) return [part(sql`1`, [list.place, 't.id'])];
  // Two ranges, as with one the database would walk every earlier row that has the same place.
  return [
    part(sql`${place} = ${after.place} and t.id ${beyond} ${after.id}`, ['t.id']),
    part(sql`${place} ${beyond} ${after.place}`, [list.place, 't.id']),
  ];
}

/** Up to `limit` of each list, all in one order. */
export async function rankedOfEach(
  db: Queries,
  engine: Engine,
  lists: RankedList[],
  query: RankedQuery,
): Promise<Ranked[]> {
  const parts = lists.flatMap((list) => partsOf(engine, list, query));
  const found: Ranked[] = [];
  while (parts.length > 0) {
    const some = sql.join(parts.splice(0, PARTS_PER_QUERY), sql` union all `);
    found.push(...(await sql<Ranked>`${some}`.execute(db)).rows);
  }
  const sign = query.order === 'asc' ? 1 : -1;
  return found.sort((a, b) => sign * (a.place - b.place || a.id - b.id));
}
