import { circleOf, loadPublicUsers } from '@eludris/chat';
import type { Queries } from '@eludris/db';
import {
  AnswerCreate,
  BotCommands,
  Command,
  IdSchema,
  InteractionAnswer,
  InteractionCreate,
  invalid,
  type Id,
} from '@eludris/todel';
import Type from 'typebox';
import {
  audienceIn,
  inChannel,
  isAddressed,
  isBot,
  read,
  viewersAmong,
  write,
  type ChannelAccess,
} from '../access';
import { answer } from './answering';
import { ANSWER_WITHIN_MS, commandsOf, interact } from './asking';
import { readOptions, requireNames } from './options';

const MAX_COMMANDS_BYTES = 64_000;
const MAX_BOTS_LISTED = 50;

const Commands = Type.Array(Command, { maxItems: 100 });

export const setCommands = write({
  method: 'PUT',
  path: '/commands',
  summary: 'As a bot, declare your commands, in place of the earlier ones.',
  bucket: 'manage_bots',
  guard: isBot,
  body: Type.Object({ commands: Commands }),
  response: { status: 200, schema: Commands },
  async handler({ db, emit }, { userId: user_id, body }) {
    requireNames('commands', body.commands);
    const commands = body.commands.map(({ name, description, options = [] }) => ({
      name,
      description,
      options: readOptions('options', options),
    }));
    const json = JSON.stringify(commands);
    if (Buffer.byteLength(json) > MAX_COMMANDS_BYTES)
      throw invalid('commands', `commands can take at most ${MAX_COMMANDS_BYTES} bytes in all`);
    // A bot declares them at each start, which is no news to anyone.
    if (json === JSON.stringify(await commandsOf(db, user_id))) return commands;
    if (commands.length > 0)
      await db.replaceInto('bot_commands').values({ user_id, commands: json }).execute();
    else await db.deleteFrom('bot_commands').where('user_id', '=', user_id).execute();
    emit({ to: await circleOf(db, user_id) }, { op: 'COMMANDS_UPDATE', d: { bot_id: user_id } });
    return commands;
  },
});

async function botsIn(db: Queries, access: ChannelAccess): Promise<Id[]> {
  const { id, sphere_id } = access.channel;
  const declaring = db
    .selectFrom('bot_commands')
    .select('bot_commands.user_id')
    .orderBy('bot_commands.user_id')
    .limit(MAX_BOTS_LISTED);
  const rows = await (sphere_id === null
    ? declaring
        .innerJoin('participants', 'participants.user_id', 'bot_commands.user_id')
        .where('channel_id', '=', id)
        .execute()
    : declaring
        .innerJoin('members', 'members.user_id', 'bot_commands.user_id')
        .where('sphere_id', '=', sphere_id)
        .execute());
  const ids = rows.map(({ user_id }) => user_id);
  return sphere_id === null
    ? ids
    : (await viewersAmong(db, sphere_id, audienceIn(access), ids)).map(({ user }) => user.id);
}

export const getCommands = read({
  method: 'GET',
  path: '/channels/:channelId/commands',
  summary: `List the commands of up to ${MAX_BOTS_LISTED} bots that see a channel.`,
  bucket: 'get_commands',
  guard: inChannel('ViewChannel'),
  response: { status: 200, schema: Type.Array(BotCommands) },
  async handler({ db }, { access }) {
    const found = [];
    for (const bot of (await loadPublicUsers(db, await botsIn(db, access))).values())
      found.push({ bot, commands: await commandsOf(db, bot.id) });
    return found;
  },
});

export const createInteraction = write({
  method: 'POST',
  path: '/channels/:channelId/interactions',
  summary:
    "Use a bot's command, component or form. What comes of it arrives as INTERACTION_ANSWER.",
  bucket: 'interact',
  guard: inChannel('ViewChannel'),
  body: InteractionCreate,
  response: { status: 200, schema: Type.Object({ id: IdSchema }) },
  handler: async (work, { caller, access, body }) => ({
    id: await interact(work, access, caller, body),
  }),
});

export const answerInteraction = write({
  method: 'POST',
  path: '/interactions/:interactionId/answers',
  summary: `Answer an interaction: first within ${ANSWER_WITHIN_MS / 1000} s, and then for 15 minutes.`,
  bucket: 'answer_interaction',
  guard: isAddressed,
  body: AnswerCreate,
  response: { status: 200, schema: InteractionAnswer },
  handler: (tools, { caller, access, body }) => answer(tools, caller, access, body),
});
