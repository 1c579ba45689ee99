import { firstIdAt } from '@eludris/todel';
import { sql } from 'kysely';
import type { Repair } from './schema-kit';

/** Gives the spheres that can have posts the channel that holds them. What was said before earns no credit. */
export const forums: Repair = async ({ db }) => {
  await sql`insert into channels (id, type, name)
    select id, 'FORUM', '' from spheres where type <> 'CHAT' and deleted_at is null
    and id not in (select id from channels)`.execute(db);
  const now = firstIdAt(Date.now());
  await sql`update instance
    set credited_to = case when last_id > ${now} then last_id else ${now} end`.execute(db);
};
