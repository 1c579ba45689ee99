import { createHash } from 'node:crypto';
import { findAccount, type Account } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import { forbidden, notFound, type Id } from '@eludris/todel';
import type { Guard, PathValues } from './guarded-route';

export const ownsBot: Guard<Account> = {
  needs: "being the bot's owner",
  async check(db, userId, path) {
    const bot = await findAccount(db, 'id', Number(path.botId));
    if (!bot || bot.bot_owner_id !== userId) throw notFound();
    return bot;
  },
};

export const hashOfToken = (token: string): string =>
  createHash('sha256').update(token).digest('hex');

export async function findWebhook(db: Queries, path: PathValues): Promise<RowOf<'webhooks'>> {
  const webhook = await db
    .selectFrom('webhooks')
    .selectAll()
    .where('id', '=', Number(path.webhookId))
    .executeTakeFirst();
  if (webhook?.token_hash !== hashOfToken(`${path.token ?? ''}`)) throw notFound();
  return webhook;
}

/** A webhook is silent while its creator is. Gives that account, and then the person behind it. */
export async function requireCreatorInGoodStanding(
  db: Queries,
  { creator_id }: RowOf<'webhooks'>,
  sphere: RowOf<'spheres'>,
): Promise<Id[]> {
  if (creator_id === null) return [];
  const creator = await findAccount(db, 'id', creator_id);
  if (!creator) throw notFound();
  if (creator.disabled) throw forbidden("The account of this webhook's creator is disabled");
  const ids = [creator_id, creator.bot_owner_id ?? creator_id];
  if (creator_id === sphere.owner_id) return ids;
  const about = (table: 'bans' | 'timeouts') =>
    db
      .selectFrom(table)
      .select('user_id')
      .where('sphere_id', '=', sphere.id)
      .where('user_id', 'in', ids);
  if (await about('bans').executeTakeFirst())
    throw forbidden("This webhook's creator is banned from the sphere");
  if (await about('timeouts').where('timeout_until', '>', Date.now()).executeTakeFirst())
    throw forbidden("This webhook's creator is in timeout");
  return ids;
}
