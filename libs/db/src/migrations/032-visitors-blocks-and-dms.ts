import { sql, type Kysely } from 'kysely';
import type { Repair } from './schema-kit';

/** Ties each block of a handle to the person whom it has met. The homes of the others are asked. */
async function pinBlocks(db: Kysely<unknown>): Promise<void> {
  const ofOther = (column: string) =>
    sql`(select ${sql.ref(column)} from visitors where visitors.user_id = blocked_handles.other_id)`;
  for (const statement of [
    sql`update blocked_handles set kind = 'SENT' where user_id in (select user_id from visitors)`,
    sql`update blocked_handles set other_id = null
      where other_id not in (select id from users where deleted_at is null)`,
    sql`update blocked_handles set peer_id = ${ofOther('peer_id')}, home_id = ${ofOther('home_id')}
      where other_id is not null`,
    sql`update blocked_handles set ask_at = 0 where kind = 'TYPED'`,
    // A digest also covers the parts of a profile that were not understood, and so not stored.
    sql`update visitors set digest = null`,
  ])
    await statement.execute(db);
}

/** Each host has its visitors' whole lists, and would lift any block that went missing from one. */
async function noteToldBlocks(db: Kysely<unknown>): Promise<void> {
  const { rows: visiting } = await sql<{ user_id: number }>`
    select distinct user_id from visits where state = 'VISITING'`.execute(db);
  for (const { user_id } of visiting) {
    const { rows } = await sql<{ handle: string }>`
      select handle from blocked_handles where user_id = ${user_id}
      union select handle from relationships join users on users.id = relationships.other_id
      where user_id = ${user_id} and status = 'BLOCKED' and handle is not null`.execute(db);
    if (rows.length > 0)
      await sql`update visits set told_blocks = ${JSON.stringify(rows.map(({ handle }) => handle))}
        where user_id = ${user_id} and state = 'VISITING'`.execute(db);
  }
}

/** A DM that has lost a visitor still names them, as who began it or wrote in it. */
async function returnDms(db: Kysely<unknown>): Promise<void> {
  const { rows } = await sql<{ id: number; owner_id: number; stayed: number }>`
    select channels.id, owner_id, min(user_id) as stayed from channels
    join participants on participants.channel_id = channels.id
    where type = 'DIRECT' group by channels.id, owner_id having count(*) = 1`.execute(db);
  for (const { id, owner_id, stayed } of rows)
    await sql`insert into participants (channel_id, user_id, join_id)
      select ${id}, user_id, ${id} from visitors where user_id != ${stayed}
      and user_id in (select author_id from messages where channel_id = ${id} union select ${owner_id})
      limit 1`.execute(db);
}

export const visitorsBlocksAndDms: Repair = async ({ db }) => {
  await pinBlocks(db);
  await noteToldBlocks(db);
  await returnDms(db);
};
