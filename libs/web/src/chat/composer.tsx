import { mentionsIn, type Id, type Message } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { TimeoutNotice } from '../spheres/sanctions';
import { changed } from '../store/changes';
import {
  channelName,
  isPrivate,
  may,
  memberOf,
  nameOf,
  peopleAt,
  type Place,
} from '../store/lookup';
import { openMembers } from '../store/members';
import { client, state } from '../store/session';
import { Problem } from '../ui/actions';
import { Icon } from '../ui/pieces';
import { authorName } from './message';
import { Upload, UploadList } from './uploads';

const TYPING_EVERY_MS = 5000;

/** What is being written in a channel. It outlives a look at another channel. */
export class Draft {
  text = '';
  uploads: Upload[] = [];
  replyTo: Message | undefined;
  typedAt = 0;
  /** Messages go out in the order in which they were written, also through a break. */
  queue: Promise<unknown> = Promise.resolve();
  sending = 0;

  attach(place: Place, files: Iterable<File>): void {
    for (const file of files) this.uploads.push(new Upload(file, isPrivate(place)));
    changed();
  }
}

const drafts = new Map<Id, Draft>();
client.on('status', (status) => status === 'closed' && drafts.clear());

export function draftOf(channelId: Id): Draft {
  const draft = drafts.get(channelId) ?? new Draft();
  drafts.set(channelId, draft);
  return draft;
}

const TYPED_MENTION = /(?<![\w/\\])@([\w-]+)/g;

/** People write `@ada`, and the protocol wants `<@id>`. Where that is no mention, as in code, it stays. */
function withMentionIds(text: string, place: Place): string {
  // Each candidate stands in as a mention of its own position.
  const trial = text
    .replaceAll('<@', '<\0')
    .replace(TYPED_MENTION, (_typed, _name, at) => `<@${at}>`);
  const places = new Set(mentionsIn(trial));
  return text.replace(TYPED_MENTION, (typed, name: string, at: number) => {
    const user =
      places.has(at) && peopleAt(place).find(({ username }) => username === name.toLowerCase());
    return user ? `<@${user.id}>` : typed;
  });
}

export function Composer({ place }: { place: Place }): JSX.Element {
  const channelId = place.channel.id;
  const draft = draftOf(channelId);
  const [input, picker] = [useRef<HTMLTextAreaElement>(null), useRef<HTMLInputElement>(null)];
  const [error, setError] = useState<unknown>();
  useEffect(() => input.current?.focus(), [draft.replyTo]);

  function update(changes: Partial<Draft>): void {
    Object.assign(draft, changes);
    changed();
  }

  function send(): void {
    const { text, uploads, replyTo } = draft;
    if (!text.trim() && uploads.length === 0) return;
    setError(undefined);
    const deliver = async () => {
      const attachments = await Promise.all(uploads.map((upload) => upload.attachment()));
      // Names can be turned into mentions only once the members are known.
      if (place.sphere && text.includes('@')) await openMembers(place.sphere);
      await client.send(channelId, {
        content: withMentionIds(text, place),
        attachments,
        reference: replyTo?.id,
      });
    };
    const queue = draft.queue
      .then(deliver)
      .catch((cause: unknown) => {
        // Nothing that was written is lost.
        setError(cause);
        update({
          text: [text, draft.text].filter(Boolean).join('\n'),
          uploads: [...uploads, ...draft.uploads],
          replyTo,
        });
      })
      .finally(() => update({ sending: draft.sending - 1 }));
    update({
      text: '',
      uploads: [],
      replyTo: undefined,
      typedAt: 0,
      queue,
      sending: draft.sending + 1,
    });
  }

  function type(text: string): void {
    update({ text });
    if (!text || client.status !== 'open' || Date.now() - draft.typedAt < TYPING_EVERY_MS) return;
    draft.typedAt = Date.now();
    client.api.startTyping({ channelId }).catch(() => undefined);
  }

  const partial = /(?:^|\s)@([\w-]*)$/.exec(draft.text)?.[1]?.toLowerCase();
  const suggestions =
    partial === undefined
      ? []
      : peopleAt(place)
          .filter(({ username }) => username.startsWith(partial))
          .slice(0, 5);
  function complete(username: string): void {
    update({ text: draft.text.replace(/[\w-]*$/, `${username} `) });
    input.current?.focus();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.key === 'Escape') return update({ replyTo: undefined });
    if (event.shiftKey || event.isComposing) return;
    if (event.key === 'Tab' && suggestions[0]) complete(suggestions[0].username);
    else if (event.key === 'Enter') send();
    else return;
    event.preventDefault();
  }

  if (!may(place, 'SendMessage')) {
    const until = memberOf(place.sphere, state().user.id)?.timeout_until ?? 0;
    return place.sphere && until > Date.now() ? (
      <TimeoutNotice sphere={place.sphere} until={until} />
    ) : (
      <p class="composer muted">You cannot write here at the moment.</p>
    );
  }
  const slowMode = 'slow_mode' in place.channel && place.channel.slow_mode;
  const label = `Message ${channelName(place.channel)}`;
  return (
    <div class="composer">
      {draft.replyTo && (
        <p class="row">
          <span class="grow">
            Replying to <bdi>{authorName(draft.replyTo, place)}</bdi>
          </span>
          <button
            type="button"
            class="quiet"
            aria-label="Do not reply"
            onClick={() => update({ replyTo: undefined })}
          >
            ✕
          </button>
        </p>
      )}
      <UploadList
        uploads={draft.uploads}
        onRemove={(gone) => update({ uploads: draft.uploads.filter((each) => each !== gone) })}
      />
      <div class="row">
        {suggestions.map((user) => (
          <button key={user.id} type="button" onClick={() => complete(user.username)}>
            @{nameOf(user, place.sphere)}
          </button>
        ))}
      </div>
      {slowMode && <small class="muted">Slow mode: one message every {slowMode} s</small>}
      <Problem error={error} />
      <div class="box" aria-busy={draft.sending > 0}>
        <input
          ref={picker}
          type="file"
          multiple
          hidden
          onChange={({ currentTarget }) => {
            draft.attach(place, currentTarget.files ?? []);
            currentTarget.value = '';
          }}
        />
        {may(place, 'UploadFiles') && (
          <button
            type="button"
            class="quiet"
            aria-label="Attach files"
            onClick={() => picker.current?.click()}
          >
            <Icon name="plus" />
          </button>
        )}
        <textarea
          ref={input}
          rows={Math.min(8, draft.text.split('\n').length)}
          aria-label={label}
          placeholder={draft.sending > 0 ? 'Sending…' : label}
          value={draft.text}
          onInput={({ currentTarget }) => type(currentTarget.value)}
          onKeyDown={onKeyDown}
          onPaste={({ clipboardData }) => draft.attach(place, clipboardData?.files ?? [])}
        />
        <button type="button" class="quiet" aria-label="Send" onClick={send}>
          <Icon name="send" />
        </button>
      </div>
    </div>
  );
}
