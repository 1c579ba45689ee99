/** Writes straight into the database, as hashing thousands of passwords would take minutes. */
import { Tokens } from '@eludris/chat';
import type { TestInstance } from '@eludris/testing';

const ROWS_PER_INSERT = 10_000;

/** Far below the IDs that an instance makes. */
let lastId = 10_000_000;
export const newId = (): number => ++lastId;

type Value = string | number | null;

const literal = (value: Value): string =>
  typeof value === 'string' ? `'${value.replaceAll("'", "''")}'` : `${value}`;

/** Every row has the columns of the first, in its order. */
export async function insertRows(
  instance: TestInstance,
  table: string,
  rows: Record<string, Value>[],
): Promise<void> {
  const columns = Object.keys(rows[0] ?? {}).map((name) => `\`${name}\``);
  for (let first = 0; first < rows.length; first += ROWS_PER_INSERT) {
    const values = rows
      .slice(first, first + ROWS_PER_INSERT)
      .map((row) => `(${Object.values(row).map(literal).join()})`);
    await instance.query(`insert into ${table} (${columns.join()}) values ${values.join()}`);
  }
}

/** The one value that a query gives, or 0. */
export async function queryNumber(instance: TestInstance, sql: string): Promise<number> {
  const [row = {}] = (await instance.query(sql)) as object[];
  return Number(Object.values(row)[0] ?? 0);
}

/** A table with the numbers from 1 to `count` in its column `seq`. */
export const numbersTo = (instance: TestInstance, count: number): string =>
  instance.redis
    ? `seq_1_to_${count}`
    : `(with recursive n(seq) as (select 1 union all select seq + 1 from n where seq < ${count}) select seq from n)`;

export interface Person {
  id: number;
  token(): Promise<string>;
}

export async function seedPeople(instance: TestInstance, count: number): Promise<Person[]> {
  const identities = Array.from({ length: count }, () => ({ userId: newId(), sessionId: newId() }));
  const users = identities.map(({ userId: id }) => ({ id, username: `u${id}`, verified: 1 }));
  await insertRows(instance, 'users', users);
  const device = { platform: '', client: '', ip: '' };
  const sessions = identities.map((ids) => ({ id: ids.sessionId, user_id: ids.userId, ...device }));
  await insertRows(instance, 'sessions', sessions);

  const [row] = (await instance.query('select token_secret from instance')) as [
    { token_secret: string },
  ];
  const signer = new Tokens(row.token_secret, { email: undefined });
  return identities.map((ids) => ({ id: ids.userId, token: () => signer.sign(ids) }));
}

/** With its default category and no channel. The first member owns it. */
export async function seedSphere(
  instance: TestInstance,
  id: number,
  members: Person[],
): Promise<void> {
  const owner_id = members[0]?.id ?? 0;
  await insertRows(instance, 'spheres', [
    { id, owner_id, slug: `s${id}`, type: 'CHAT', member_count: members.length },
  ]);
  await insertRows(instance, 'categories', [
    { id, sphere_id: id, name: 'uncategorised', position: 0 },
  ]);
  const rows = members.map((member, at) => ({ sphere_id: id, user_id: member.id, join_id: at }));
  await insertRows(instance, 'members', rows);
}
