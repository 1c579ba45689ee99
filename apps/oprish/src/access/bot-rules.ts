/** Who may set commands, use them, and answer. */
import { channelAccess, findAccount, type Account, type ChannelAccess } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import { forbidden, hasPermission, invalid, notFound, type Id } from '@eludris/todel';
import { ownAccount } from './account-rules';
import { requireUnencrypted } from './encryption-rules';
import type { Guard } from './guarded-route';
import { requireUnblocked } from './reach';
import { requirePermission } from './rules';

export const isBot: Guard<Account> = {
  needs: 'being a bot',
  async check(db, userId) {
    const account = await ownAccount(db, userId ?? -1);
    if (account.bot_owner_id === null) throw forbidden('Only a bot can have commands');
    return account;
  },
};

/** A button in a channel that members only read is for them to press, as a reaction is. */
export function requireMayInteract(access: ChannelAccess, type: string): void {
  requireUnencrypted(access.inSphere?.sphere ?? access.channel, "A bot's commands");
  if (type === 'COMPONENT' || type === 'FORM') requirePermission(access, 'SendMessage', 'React');
  else requirePermission(access, 'SendMessage');
}

/** The bot must see the channel, as it is told what happens there. */
export async function reachableBot(
  db: Queries,
  channelId: Id,
  botId: Id,
  userId: Id,
): Promise<Account> {
  const bot = await findAccount(db, 'id', botId);
  const access = bot?.bot_owner_id ? await channelAccess(db, channelId, botId) : undefined;
  if (!bot || !access || !hasPermission(access.permissions, 'ViewChannel'))
    throw invalid('bot_id', 'There is no such bot in this channel');
  await requireUnblocked(db, userId, botId);
  return bot;
}

export const isAddressed: Guard<RowOf<'interactions'>> = {
  needs: 'being the bot that it is for',
  async check(db, userId, path) {
    const interaction = await db
      .selectFrom('interactions')
      .selectAll()
      .where('id', '=', Number(path.interactionId))
      .executeTakeFirst();
    if (!interaction || interaction.bot_id !== userId) throw notFound();
    return interaction;
  },
};
