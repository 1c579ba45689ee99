/** What bots have told this user alone. The server stores none of it, and so a reload ends it. */
import type { Id, InteractionAnswer, InteractionCreate } from '@eludris/client';
import { changed } from '../store/changes';
import { client } from '../store/session';
import { lazy } from '../ui/lazy';

const MAX_KEPT = 20;

export const OptionsForm = lazy(async () => (await import('./options-form')).OptionsForm);

export const told: { answers: InteractionAnswer[]; form?: InteractionAnswer } = { answers: [] };

client.on('INTERACTION_ANSWER', (answer) => {
  const { type, interaction_id, source_id, content, components } = answer;
  const others = told.answers.filter(
    (each) => each.type !== 'DEFER' || each.interaction_id !== interaction_id,
  );
  const updated = others.findLast((each) => each.interaction_id === source_id);
  if (updated) Object.assign(updated, { content, components });
  told.answers = ['PRIVATE', 'DEFER'].includes(type)
    ? [...others, answer].slice(-MAX_KEPT)
    : others;
});
client.on(
  'status',
  (status) => status === 'closed' && Object.assign(told, { answers: [], form: undefined }),
);

export function dismiss(answer: InteractionAnswer): void {
  told.answers = told.answers.filter((each) => each !== answer);
  if (told.form === answer) told.form = undefined;
  changed();
}

/** A form opens from here and not from the event, which the user's other tabs get too. */
export async function interact(channelId: Id, wanted: InteractionCreate): Promise<void> {
  const answer = await client.interact(channelId, wanted);
  if (answer.form) told.form = answer;
  changed();
}
