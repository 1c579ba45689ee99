import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useCommands } from '../bots/commands';
import { pluginCommandIn, pluginOffers } from '../plugins/commands';
import { TimeoutNotice } from '../spheres/sanctions';
import { changed, useRedraw } from '../store/changes';
import { hasTouchKeyboard } from '../store/device';
import { channelName, may, memberOf, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { timelineOf } from '../store/timeline';
import { Action } from '../ui/actions';
import { AttachButton } from './attach-button';
import { draftOf, type Writing } from './drafts';
import { send } from './outbox';
import { TextBox } from './text-box';
import { UploadList } from './upload-list';

const TYPING_EVERY_MS = 5000;

function CannotWrite({ place: { sphere } }: { place: Place }): JSX.Element {
  const until = memberOf(sphere, state().user.id)?.timeout_until ?? 0;
  return sphere && until > Date.now() ? (
    <TimeoutNotice sphere={sphere} until={until} />
  ) : (
    <p class="composer muted">You cannot write here at the moment.</p>
  );
}

export function Composer({ place }: { place: Place }): JSX.Element {
  const channelId = place.channel.id;
  const [draft, timeline] = [draftOf(channelId), timelineOf(channelId)];
  const field = useRef<HTMLTextAreaElement>(null);
  const redraw = useRedraw();
  const isEditing = timeline.editingId !== undefined;
  useEffect(() => void (isEditing || hasTouchKeyboard() || field.current?.focus()), [isEditing]);
  // A reply that was begun before the channel was opened raises no keyboard.
  const firstReply = useRef(draft.replyTo);
  useEffect(() => {
    if (draft.replyTo && draft.replyTo !== firstReply.current) field.current?.focus();
  }, [draft.replyTo]);

  function update(changes: Partial<Writing>): void {
    draft.update(changes);
    redraw();
  }

  const commands = useCommands(place, draft.text, () => update({ text: '' }));

  function type(text: string): void {
    update({ text });
    if (
      !text ||
      text.startsWith('/') ||
      client.status !== 'open' ||
      Date.now() - draft.typedAt < TYPING_EVERY_MS
    )
      return;
    draft.typedAt = Date.now();
    client.api.startTyping({ channelId }).catch(() => undefined);
  }

  function submit(): void {
    const { text: typed } = draft;
    const asked = pluginCommandIn(typed);
    if (!asked) return sendDraft();
    update({ text: '' });
    Promise.resolve(asked.command.run({ text: asked.text, channelId, client })).then(
      (text) => {
        if (typeof text === 'string' && text.trim())
          send(channelId, { text, uploads: [], replyTo: draft.replyTo });
        if (typeof text === 'string') update({ replyTo: undefined });
      },
      // Nothing that was typed is lost to a plugin's fault.
      () => update({ text: typed + draft.text }),
    );
  }

  function sendDraft(): void {
    if (draft.isEmpty) return;
    send(channelId, draft);
    draft.typedAt = 0;
    update({ text: '', uploads: [], replyTo: undefined });
    void timeline.showNewest({ mayLoad: may(place, 'ReadMessageHistory') });
  }

  function editLast(): void {
    const own = timeline.messages.findLast(({ author }) => author.id === state().user.id);
    if (!own) return;
    timeline.editingId = own.id;
    if (document.querySelector(`.scroller [data-id="${own.id}"]`)) changed();
    else void timeline.show({ id: own.id });
  }

  if (!may(place, 'SendMessage')) return <CannotWrite place={place} />;
  const slowMode = 'slow_mode' in place.channel && place.channel.slow_mode;
  const attach = may(place, 'UploadFiles')
    ? (files: File[]) => draft.attach(place, files)
    : undefined;
  return (
    <div class="composer">
      {draft.replyTo && (
        <div class="row">
          <span class="grow">
            Replying to <bdi>{draft.replyTo.name}</bdi>
          </span>
          <Action class="quiet" label="Do not reply" onClick={() => update({ replyTo: undefined })}>
            ✕
          </Action>
        </div>
      )}
      <UploadList
        uploads={draft.uploads}
        onRemove={(gone) => {
          gone.discard();
          update({ uploads: draft.uploads.filter((each) => each !== gone) });
        }}
      />
      {slowMode && <small class="muted">Slow mode: one message every {slowMode} s</small>}
      <TextBox
        {...{ place, field }}
        label={`Message ${channelName(place.channel)}`}
        text={draft.text}
        submit="Send"
        onText={type}
        onSubmit={submit}
        onEscape={() => update({ replyTo: undefined })}
        onUp={editLast}
        offers={[...pluginOffers(draft.text, type), ...commands.offers]}
        onFiles={attach}
      >
        {attach && <AttachButton onFiles={attach} />}
      </TextBox>
      {commands.dialog}
    </div>
  );
}
