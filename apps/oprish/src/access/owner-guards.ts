import { createHash } from 'node:crypto';
import { findAccount, type Account } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import { notFound } from '@eludris/todel';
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
