import type { Message } from '@eludris/client';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Place } from '../store/lookup';
import { client } from '../store/session';
import { Problem, useAction } from '../ui/actions';
import { confirmed } from '../ui/confirmation';
import { TextBox } from './text-box';
import { fromWire, toWire } from './wire-text';

export function Editor({
  message: { id: messageId, content, attachments, embeds },
  place,
  onDone,
}: {
  message: Message;
  place: Place;
  onDone: () => void;
}): JSX.Element {
  const [original] = useState(() => fromWire(content ?? '', place));
  const [text, setText] = useState(original);
  const { run, error } = useAction();
  const [box, field] = [useRef<HTMLDivElement>(null), useRef<HTMLTextAreaElement>(null)];
  useLayoutEffect(() => {
    field.current?.focus({ preventScroll: true });
    field.current?.setSelectionRange(text.length, text.length);
    box.current?.scrollIntoView({ block: 'nearest' });
  }, []);

  async function save(): Promise<void> {
    const target = { channelId: place.channel.id, messageId };
    const hasMore = attachments.length > 0 || embeds.some(({ type }) => type === 'CUSTOM');
    if (text.trim() === '' && !hasMore) {
      if (!(await confirmed('Delete this message?', 'Delete'))) return;
      await client.api.deleteMessage(target);
    } else if (text !== original) {
      await client.api.patchMessage({ ...target, body: { content: toWire(text, place) } });
    }
    onDone();
  }

  return (
    <div class="editor" ref={box}>
      <TextBox
        {...{ place, field, text }}
        label="Edit message"
        submit="Save"
        onText={setText}
        onSubmit={() => run(save)}
        onEscape={onDone}
      />
      <Problem error={error} />
      <div class="row muted">
        <button type="button" class="link" onClick={onDone}>
          Cancel
        </button>
        <span class="with-keys">Enter saves, Escape cancels</span>
      </div>
    </div>
  );
}
