import type { Flag, Queries, Tables } from '@eludris/db';
import { invalid, lengthOf, type FileBucket, type Id } from '@eludris/todel';
import { sql } from 'kysely';
import Type, { type TInteger, type TOptional } from 'typebox';

type Edit<Body, Fixed extends keyof Body> = Omit<Body, Fixed> & {
  [Key in Fixed]?: NonNullable<Body[Key]>;
};

/**
 * The known keys that an edit sets. Null clears a value, except under `notClearable`, where it
 * counts as absent. Throws when that leaves nothing to do.
 */
export function changesIn<Body extends object, Fixed extends keyof Body = never>(
  { properties }: { properties: object },
  body: Body,
  notClearable: Fixed[] = [],
): Edit<Body, Fixed> {
  const changes = Object.entries(body).filter(
    ([key, value]) =>
      Object.hasOwn(properties, key) && !(value === null && notClearable.includes(key as Fixed)),
  );
  if (changes.length === 0) {
    throw invalid('body', `Send at least one of ${Object.keys(properties).join(', ')}`);
  }
  return Object.fromEntries(changes) as Edit<Body, Fixed>;
}

export const toFlag = (value: boolean | null | undefined): Flag => (value ? 1 : 0);

export const PageSize = (maximum: number, byDefault: number): TOptional<TInteger> =>
  Type.Optional(Type.Integer({ minimum: 1, maximum, default: byDefault }));

export function requireLength(field: string, text: string | null | undefined, max: number): void {
  if (text && text.length > max && lengthOf(text) > max) {
    throw invalid(field, `${field} must be at most ${max} characters long`);
  }
}

/** Usernames and slugs stand where IDs can, so they must not look like one. */
export const isHandle = (text: string): boolean => /^[a-z\d_-]+$/.test(text) && /[a-z]/.test(text);

/** Checks an ID that a field sets. Clearing or leaving out the field needs no file. */
export async function requireFile(
  db: Queries,
  field: string,
  id: Id | null | undefined,
  bucket: FileBucket,
): Promise<void> {
  if (id === null || id === undefined) return;
  const file = await db
    .selectFrom('files')
    .select('bucket')
    .where('id', '=', id)
    .executeTakeFirst();
  if (file?.bucket !== bucket)
    throw invalid(field, `${field} must be the ID of a file in ${bucket}`);
}

export async function countRows<Table extends keyof Tables>(
  db: Queries,
  table: Table,
  match: Partial<Record<keyof Tables[Table] & string, unknown>>,
): Promise<number> {
  const conditions = Object.entries(match).map(
    ([column, value]) => sql`${sql.ref(column)} = ${value}`,
  );
  const { rows } = await sql<{ count: number }>`
    select count(*) as count from ${sql.table(table)} where ${sql.join(conditions, sql` and `)}`.execute(
    db,
  );
  return rows[0]?.count ?? 0;
}
