import { createHash } from 'node:crypto';
import { findAccount, type Account } from '@eludris/chat';
import type { RowOf } from '@eludris/db';
import { DEFAULT_PERMISSIONS, notFound } from '@eludris/todel';
import type { Guard } from './guarded-route';
import type { ChannelAccess } from './standing';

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

export const holdsWebhookToken: Guard<ChannelAccess & { webhook: RowOf<'webhooks'> }> = {
  needs: '',
  async check(db, _userId, path) {
    const webhook = await db
      .selectFrom('webhooks')
      .selectAll()
      .where('id', '=', Number(path.webhookId))
      .executeTakeFirst();
    if (webhook?.token_hash !== hashOfToken(`${path.token ?? ''}`)) throw notFound();
    const channel = await db
      .selectFrom('channels')
      .selectAll()
      .where('id', '=', webhook.channel_id)
      .executeTakeFirstOrThrow();
    return {
      webhook,
      channel,
      inSphere: undefined,
      isMember: true,
      permissions: DEFAULT_PERMISSIONS,
    };
  },
};
