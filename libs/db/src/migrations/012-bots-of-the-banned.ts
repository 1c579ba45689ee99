import { sql } from 'kysely';
import type { Repair } from './schema-kit';

/** Takes out of each sphere the bots of those who are banned from it. */
export const botsOfTheBanned: Repair = async ({ db }) => {
  const { rows } = await sql<{ sphere_id: number; user_id: number }>`
    select members.sphere_id, members.user_id from bans
    join users bot on bot.bot_owner_id = bans.user_id
    join members on members.sphere_id = bans.sphere_id and members.user_id = bot.id
    join spheres on spheres.id = bans.sphere_id and spheres.owner_id != bot.id`.execute(db);

  for (const { sphere_id, user_id } of rows) {
    const there = sql`sphere_id = ${sphere_id}`;
    // The membership goes last, so that a run which is cut off finds the bot again.
    for (const statement of [
      sql`delete from invites where ${there} and creator_id = ${user_id}`,
      sql`delete from member_roles where ${there} and user_id = ${user_id}`,
      sql`update spheres set member_count =
        (select count(*) from members where ${there} and user_id != ${user_id}) where id = ${sphere_id}`,
      sql`delete from members where ${there} and user_id = ${user_id}`,
    ])
      await statement.execute(db);
  }
};
