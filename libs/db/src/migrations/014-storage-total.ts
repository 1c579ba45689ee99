import { sql } from 'kysely';
import type { Repair } from './schema-kit';

/** Counts what is stored already. Who uploaded it is not known, so it is in the instance's total alone. */
export const storageTotal: Repair = async ({ db }) => {
  await sql`replace into storage_usage (owner_id, bytes, files)
    select -1, bytes, files from (select sum(size) as bytes, count(*) as files from blobs) as total
    where files > 0`.execute(db);
};
