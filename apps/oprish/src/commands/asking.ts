/** From what a user has done to the event that the bot gets. All in that event has been checked. */
import { publicUser, type Identity } from '@eludris/chat';
import type { Queries, RowOf, Work } from '@eludris/db';
import {
  firstIdAt,
  invalid,
  type BotForm,
  type Command,
  type CommandOption,
  type Component,
  type Id,
  type InteractionCreate,
} from '@eludris/todel';
import {
  onMessage,
  ownAccount,
  reachableBot,
  requireMayInteract,
  type ChannelAccess,
} from '../access';
import { presentOwnParts } from '../messages/present';
import { readValues } from './options';

export const ANSWER_WITHIN_MS = 5000;
export const INTERACTION_LIFETIME_MS = 15 * 60_000;

export const hasExpired = (id: Id): boolean => id < firstIdAt(Date.now() - INTERACTION_LIFETIME_MS);

export const componentsIn = ({ components }: RowOf<'interactions'>): Component[] =>
  JSON.parse(components ?? '[]') as Component[];

export async function commandsOf(db: Queries, botId: Id): Promise<Command[]> {
  const row = await db
    .selectFrom('bot_commands')
    .select('commands')
    .where('user_id', '=', botId)
    .executeTakeFirst();
  return JSON.parse(row?.commands ?? '[]') as Command[];
}

/** What the request has turned out to be about. */
interface Target {
  botId: Id;
  options?: CommandOption[];
  values?: string[];
  message_id?: Id;
  source_id?: Id;
}

async function commandTarget(
  db: Queries,
  channelId: Id,
  userId: Id,
  wanted: InteractionCreate,
): Promise<Target> {
  const { id: botId } = await reachableBot(db, channelId, wanted.bot_id ?? -1, userId);
  const command = (await commandsOf(db, botId)).find(({ name }) => name === wanted.name);
  if (!command) throw invalid('name', 'This bot has no such command');
  const { options = [] } = command;
  if (
    wanted.type === 'COMPLETION' &&
    !options.some(({ name, completes }) => completes && name === wanted.focused)
  )
    throw invalid('focused', 'focused must name an option that the bot completes');
  return { botId, options };
}

async function findSource(
  db: Queries,
  channel_id: Id,
  user_id: Id,
  id: Id | undefined,
): Promise<RowOf<'interactions'>> {
  const source = await db
    .selectFrom('interactions')
    .selectAll()
    .where((eb) => eb.and({ id: id ?? -1, channel_id, user_id }))
    .executeTakeFirst();
  if (!source || hasExpired(source.id)) throw invalid('source_id', 'This has expired. Start again');
  return source;
}

function chosenIn(
  components: Component[],
  { name, values = [] }: InteractionCreate,
): string[] | undefined {
  const component = components.findLast(({ custom_id }) => custom_id === name);
  if (!component || component.disabled)
    throw invalid('name', 'There is no such component, or it is disabled');
  const { options, multiple } = component;
  if (!options) return undefined;
  const chosen = [...new Set(values)];
  if (
    !chosen.every((value) => options.some((option) => option.value === value)) ||
    (!multiple && chosen.length !== 1)
  )
    throw invalid('values', `values must be ${multiple ? 'some' : 'one'} of the menu's options`);
  return chosen;
}

async function findTarget(
  db: Queries,
  channelId: Id,
  userId: Id,
  wanted: InteractionCreate,
): Promise<Target> {
  const { type, message_id } = wanted;
  if (type === 'COMMAND' || type === 'COMPLETION')
    return commandTarget(db, channelId, userId, wanted);
  if (type === 'COMPONENT' && message_id !== undefined) {
    const { message } = await onMessage('ViewChannel', 'ViewChannel').check(db, userId, {
      channelId,
      messageId: message_id,
    });
    return {
      botId: message.author_id,
      message_id,
      values: chosenIn(presentOwnParts(message).components ?? [], wanted),
    };
  }
  const source = await findSource(db, channelId, userId, wanted.source_id);
  if (type === 'COMPONENT')
    return {
      botId: source.bot_id,
      source_id: source.id,
      values: chosenIn(componentsIn(source), wanted),
    };
  const form = JSON.parse(source.form ?? 'null') as BotForm | null;
  if (form?.custom_id !== wanted.name)
    throw invalid('name', 'There is no such form, or it has been sent');
  await db.updateTable('interactions').set({ form: null }).where('id', '=', source.id).execute();
  // So that its answer can update what had the button that opened it.
  const origin = {
    message_id: source.message_id ?? undefined,
    source_id: source.source_id ?? undefined,
  };
  return { botId: source.bot_id, options: form.fields, ...origin };
}

export async function interact(
  { db, newId, emit }: Work,
  access: ChannelAccess,
  { userId, sessionId }: Identity,
  wanted: InteractionCreate,
): Promise<Id> {
  const [{ id: channel_id, sphere_id }, { type, name }] = [access.channel, wanted];
  requireMayInteract(access, type);
  const {
    botId,
    options: declared = [],
    values,
    message_id,
    source_id,
  } = await findTarget(db, channel_id, userId, wanted);
  const bot = await reachableBot(db, channel_id, botId, userId);
  const focused = type === 'COMPLETION' ? wanted.focused : undefined;
  const options = await readValues(db, { access, userId }, declared, wanted.options ?? {}, focused);
  if (!bot.online) throw invalid('bot_id', `${bot.username} is offline, and cannot answer`, 409);

  const id = newId();
  const about = { id, type, name, channel_id, message_id };
  await db
    .insertInto('interactions')
    .values({
      ...about,
      source_id,
      bot_id: botId,
      user_id: userId,
      session_id: sessionId,
      due_at: Date.now() + ANSWER_WITHIN_MS,
      answers: 0,
    })
    .execute();
  const user = publicUser(await ownAccount(db, userId));
  const d = {
    ...about,
    sphere_id: sphere_id ?? undefined,
    user,
    permissions: access.permissions,
    options,
    values,
    focused,
  };
  emit({ to: [botId] }, { op: 'INTERACTION_CREATE', d });
  return id;
}
