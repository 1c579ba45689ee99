import type { InteractionAnswer } from '@eludris/client';
import type { JSX } from 'preact';
import { Markdown } from '../chat/markdown';
import { namerAt, type Place } from '../store/lookup';
import { Action } from '../ui/actions';
import { Dialog } from '../ui/dialogs';
import { Components } from './components';
import { dismiss, interact, OptionsForm, told } from './interactions';

interface Props {
  answer: InteractionAnswer;
  place: Place;
}

const botName = ({ answer, place }: Props): string =>
  namerAt(place)('user', answer.bot_id) ?? 'A bot';

function PrivateAnswer(props: Props): JSX.Element {
  const { answer, place } = props;
  const { content, components, channel_id, interaction_id } = answer;
  return (
    <div class="answer">
      <div class="row">
        <small class="grow muted">
          <bdi>{botName(props)}</bdi> {content ? '· only you see this' : 'is working on it…'}
        </small>
        <Action class="quiet" label="Dismiss" onClick={() => dismiss(answer)}>
          ✕
        </Action>
      </div>
      {content && <Markdown text={content} place={place} />}
      {components && (
        <Components
          components={components}
          channelId={channel_id}
          origin={{ source_id: interaction_id }}
        />
      )}
    </div>
  );
}

function BotForm(props: Props): JSX.Element | null {
  const { answer, place } = props;
  const { form, channel_id, interaction_id: source_id } = answer;
  if (!form) return null;
  const close = () => dismiss(answer);
  return (
    <Dialog title={form.title} class="small" onClose={close}>
      <p class="muted">
        This goes to the bot <bdi>{botName(props)}</bdi>. Never give it a password.
      </p>
      <OptionsForm
        place={place}
        options={form.fields}
        submit="Send to the bot"
        onSubmit={(options) =>
          interact(channel_id, { type: 'FORM', name: form.custom_id, source_id, options }).then(
            close,
          )
        }
      />
    </Dialog>
  );
}

export function Answers({ place }: { place: Place }): JSX.Element {
  const isHere = ({ channel_id }: InteractionAnswer) => channel_id === place.channel.id;
  return (
    <div class="bot-answers" aria-live="polite">
      {told.answers
        .filter(isHere)
        .reverse()
        .map((answer) => (
          <PrivateAnswer answer={answer} place={place} />
        ))}
      {told.form && isHere(told.form) && (
        <BotForm key={told.form.interaction_id} answer={told.form} place={place} />
      )}
    </div>
  );
}
