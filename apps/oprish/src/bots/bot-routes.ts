import { publicUser, type Account } from '@eludris/chat';
import type { Work } from '@eludris/db';
import { BotWithToken, User, Username } from '@eludris/todel';
import Type, { type Static } from 'typebox';
import {
  anyone,
  ownAccount,
  ownsBot,
  read,
  requireEnabled,
  requireMayOwnBots,
  write,
} from '../access';
import { readUsername } from '../accounts/credentials';
import { endAllSessions, startSession } from '../accounts/sessions';
import { botsOf, createUser } from '../accounts/users';
import type { Context } from '../context';
import { eraseAccount } from '../erasure/erase';
import { requireRoom } from '../limits';

/** A bot has one session, and its token is shown once. */
async function issueToken(
  work: Work & Context,
  bot: Account,
): Promise<Static<typeof BotWithToken>> {
  await endAllSessions(work, bot.id);
  const session = await startSession(work, bot, { platform: 'bot', client: 'bot' }, '');
  work.emit({ to: [bot.bot_owner_id ?? bot.id] }, { op: 'BOT_UPDATE', d: { bot_id: bot.id } });
  return {
    user: publicUser(bot),
    token: await work.tokens.sign({ userId: bot.id, sessionId: session.id }),
  };
}

export const createBot = write({
  method: 'POST',
  path: '/bots',
  summary: 'Make a bot. With its token, it is an account like any other.',
  bucket: 'manage_bots',
  guard: anyone,
  body: Type.Object({ username: Username }),
  response: { status: 200, schema: BotWithToken },
  async handler(work, { userId, body }) {
    requireMayOwnBots(await ownAccount(work.db, userId));
    requireRoom('bots', (await botsOf(work.db, userId)).length);
    return issueToken(
      work,
      await createUser(work, {
        username: readUsername(body.username),
        bot_owner_id: userId,
        verified: 1,
      }),
    );
  },
});

export const getBots = read({
  method: 'GET',
  path: '/bots',
  summary: 'List your bots.',
  bucket: 'get_relationships',
  guard: anyone,
  response: { status: 200, schema: Type.Array(User) },
  handler: async ({ db }, { userId }) => (await botsOf(db, userId)).map(publicUser),
});

export const resetBotToken = write({
  method: 'POST',
  path: '/bots/:botId/token',
  summary: "Replace a bot's token. The old one stops working at once.",
  bucket: 'manage_bots',
  guard: ownsBot,
  response: { status: 200, schema: BotWithToken },
  handler(work, { access: bot }) {
    requireEnabled(bot);
    return issueToken(work, bot);
  },
});

export const deleteBot = write({
  method: 'DELETE',
  path: '/bots/:botId',
  summary: "Erase a bot's account.",
  bucket: 'manage_bots',
  guard: ownsBot,
  response: { status: 204 },
  async handler(work, { userId, access: bot }) {
    await eraseAccount(work, bot);
    work.emit({ to: [userId] }, { op: 'BOT_UPDATE', d: { bot_id: bot.id } });
  },
});
