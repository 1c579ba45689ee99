import type { Identity } from '@eludris/chat';
import { applyNow, type Database, type Queries, type RowOf, type Work } from '@eludris/db';
import {
  invalid,
  type AnswerCreate,
  type Component,
  type Id,
  type InteractionAnswer,
} from '@eludris/todel';
import { clearedFor, onMessage, reachableBot, type FromRequest } from '../access';
import type { Context } from '../context';
import { editMessage } from '../messages/editing';
import { readComponents, readText } from '../messages/parts';
import { prepareMessage } from '../messages/sending';
import { componentsIn, hasExpired } from './asking';
import { readOptions } from './options';

const MAX_ANSWERS = 10;
const MAX_ANSWER_BYTES = 32_000;
const FAILED = -1;
const FAILURES_PER_TURN = 100;

type Tools = Work & Context & FromRequest;
type Row = RowOf<'interactions'>;
type Outcome = Omit<InteractionAnswer, 'interaction_id' | 'channel_id' | 'bot_id' | 'type'>;

/** To the session that asked, as another device has no use for a form or a failure. */
function tell(
  { emit }: Work,
  asked: Row,
  type: InteractionAnswer['type'],
  outcome: Outcome,
): InteractionAnswer {
  const d = {
    interaction_id: asked.id,
    channel_id: asked.channel_id,
    bot_id: asked.bot_id,
    type,
    ...outcome,
  };
  emit({ to: [asked.session_id] }, { op: 'INTERACTION_ANSWER', d });
  return d;
}

/** It is an ordinary message, and takes the bot's own permissions. */
async function inChannel(
  tools: Tools,
  caller: Identity,
  asked: Row,
  { content, attachments, embeds, components }: AnswerCreate,
): Promise<Outcome> {
  const checking = { db: tools.db, attempt: 'last', memory: tools.checks } as const;
  const clearance = await clearedFor('SendMessage').check(checking, caller, {
    channelId: asked.channel_id,
  });
  const command =
    asked.type === 'COMMAND' ? { name: asked.name, user_id: asked.user_id } : undefined;
  const change = await prepareMessage(
    tools,
    clearance,
    { content, attachments, embeds, components },
    command,
  );
  return { message_id: (await applyNow(tools.database.engine, tools, change)).id };
}

const offer = (db: Queries, id: Id, components: Component[]) =>
  db
    .updateTable('interactions')
    .set({ components: JSON.stringify(components) })
    .where('id', '=', id)
    .execute();

function privateParts(
  { config }: Tools,
  { content: text, components, attachments, embeds }: AnswerCreate,
): Outcome {
  const content = readText('content', text, config.messageLimit);
  if (content === null || attachments?.length || embeds?.length)
    throw invalid('content', 'A private answer needs content, and takes no attachments or embeds');
  return { content, components: readComponents(components) };
}

async function update(tools: Tools, asked: Row, wanted: AnswerCreate): Promise<Outcome> {
  const { channel_id: channelId, message_id, source_id } = asked;
  if (message_id !== null) {
    const access = await onMessage('SendMessage', 'never').check(tools.db, asked.bot_id, {
      channelId,
      messageId: message_id,
    });
    await editMessage(tools, access, wanted);
    return { message_id };
  }
  if (source_id === null)
    throw invalid('type', 'Only what came from a component can be answered with UPDATE');
  const parts = privateParts(tools, wanted);
  await offer(tools.db, source_id, parts.components ?? []);
  return { ...parts, source_id };
}

async function openForm(
  { db }: Tools,
  asked: Row,
  { form: wanted }: AnswerCreate,
): Promise<Outcome> {
  if (!wanted) throw invalid('form', 'form is required');
  if (asked.answers > 0) throw invalid('type', 'A form must be the first answer');
  const form = {
    custom_id: wanted.custom_id,
    title: wanted.title,
    fields: readOptions('form', wanted.fields),
  };
  await db
    .updateTable('interactions')
    .set({ form: JSON.stringify(form) })
    .where('id', '=', asked.id)
    .execute();
  return { form };
}

async function outcomeOf(
  tools: Tools,
  caller: Identity,
  asked: Row,
  wanted: AnswerCreate,
): Promise<Outcome> {
  switch (wanted.type) {
    case 'MESSAGE':
      return inChannel(tools, caller, asked, wanted);
    case 'PRIVATE': {
      const parts = privateParts(tools, wanted);
      if (parts.components)
        await offer(tools.db, asked.id, [...componentsIn(asked), ...parts.components]);
      return parts;
    }
    case 'UPDATE':
      return update(tools, asked, wanted);
    case 'FORM':
      return openForm(tools, asked, wanted);
    case 'CHOICES':
      return { choices: (wanted.choices ?? []).map(({ label, value }) => ({ label, value })) };
    case 'DEFER':
      return {};
  }
}

export async function answer(
  tools: Tools,
  caller: Identity,
  asked: Row,
  wanted: AnswerCreate,
): Promise<InteractionAnswer> {
  const { db } = tools;
  if (asked.answers === FAILED || hasExpired(asked.id))
    throw invalid('interaction', 'It is too late to answer this', 409);
  if (asked.answers >= MAX_ANSWERS)
    throw invalid('interaction', `An interaction takes at most ${MAX_ANSWERS} answers`);
  if ((asked.type === 'COMPLETION') !== (wanted.type === 'CHOICES'))
    throw invalid('type', 'A COMPLETION is answered with CHOICES, and nothing else is');
  if (Buffer.byteLength(JSON.stringify([wanted.form, wanted.choices])) > MAX_ANSWER_BYTES)
    throw invalid('body', `A form or choices can take at most ${MAX_ANSWER_BYTES} bytes`);
  // It may have been banned or blocked since it was asked.
  await reachableBot(db, asked.channel_id, asked.bot_id, asked.user_id);
  const outcome = await outcomeOf(tools, caller, asked, wanted);
  await db
    .updateTable('interactions')
    .set({ answers: asked.answers + 1, due_at: null })
    .where('id', '=', asked.id)
    .execute();
  return tell(tools, asked, wanted.type, outcome);
}

/** Tells those whose bot has not answered in time. */
export async function failOverdue({ db: pool, transact }: Database): Promise<boolean> {
  const overdue = (db: Queries) =>
    db
      .selectFrom('interactions')
      .selectAll()
      .where('due_at', '<=', Date.now())
      .limit(FAILURES_PER_TURN)
      .execute();
  if ((await overdue(pool)).length === 0) return false;
  await transact(async (work) => {
    const rows = await overdue(work.db);
    for (const asked of rows) tell(work, asked, 'FAILED', {});
    await work.db
      .updateTable('interactions')
      .set({ answers: FAILED, due_at: null })
      .where('id', 'in', [-1, ...rows.map(({ id }) => id)])
      .execute();
  });
  return true;
}
