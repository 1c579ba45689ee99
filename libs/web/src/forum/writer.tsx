/** The text and files of a post or a comment. They are a draft like a message's, and outlive a reload. */
import type { CommentEdit, Id } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { changed, useRedraw } from '../store/changes';
import { may, type Place } from '../store/lookup';
import { Problem, useAction } from '../ui/actions';
import { AttachButton } from '../writing/attach-button';
import { draftOf, type Draft } from '../writing/drafts';
import { TextBox } from '../writing/text-box';
import { randomName } from '../writing/upload';
import { UploadList } from '../writing/upload-list';
import { fromWire, toWire } from '../writing/wire-text';

const nonces = new WeakMap<Draft, { body: string; nonce: string }>();

/** Sending the same again, after a failure that left the outcome open, stores it once. */
export async function sendDraft<Extra extends object, Result>(
  draft: Draft,
  place: Place,
  extra: Extra,
  send: (body: CommentEdit & Extra) => Promise<Result>,
): Promise<Result> {
  const { text, uploads } = draft;
  const attachments = await Promise.all(uploads.map((upload) => upload.attachment()));
  const wanted = { ...extra, content: toWire(text, place), attachments };
  const [body, earlier] = [JSON.stringify(wanted), nonces.get(draft)];
  const nonce = earlier?.body === body ? earlier.nonce : randomName();
  nonces.set(draft, { body, nonce });
  const result = await send({ ...wanted, nonce });
  nonces.delete(draft);
  for (const upload of uploads) upload.discard();
  draft.update({ text: draft.text === text ? '' : draft.text, uploads: [] });
  changed();
  return result;
}

interface DraftBoxProps {
  draft: Draft;
  place: Place;
  label: string;
  submit?: string;
  onSubmit: () => void;
  /** With it, the box has just been opened, and takes the focus. */
  onCancel?: () => void;
}

export function DraftBox({ draft, place, onCancel, ...rest }: DraftBoxProps): JSX.Element {
  const field = useRef<HTMLTextAreaElement>(null);
  useEffect(() => void (onCancel && field.current?.focus()), []);
  const redraw = useRedraw();
  const update: Draft['update'] = (changes) => {
    draft.update(changes);
    redraw();
  };
  const attach = may(place, 'UploadFiles')
    ? (files: File[]) => draft.attach(place, files)
    : undefined;
  return (
    <div class="editor">
      <TextBox
        {...{ place, field, ...rest }}
        text={draft.text}
        onText={(text) => update({ text })}
        onEscape={() => onCancel?.()}
        onFiles={attach}
      >
        {attach && <AttachButton onFiles={attach} />}
      </TextBox>
      <UploadList
        uploads={draft.uploads}
        onRemove={(gone) => {
          gone.discard();
          update({ uploads: draft.uploads.filter((each) => each !== gone) });
        }}
      />
    </div>
  );
}

export function CommentBox({
  parentId,
  send,
  ...rest
}: Pick<DraftBoxProps, 'place' | 'label' | 'onCancel'> & {
  parentId: Id;
  send: (body: CommentEdit) => Promise<unknown>;
}): JSX.Element {
  const [draft, { run, error }] = [draftOf(parentId), useAction()];
  const submit = () => draft.isEmpty || run(() => sendDraft(draft, rest.place, {}, send));
  return (
    <>
      <DraftBox {...rest} draft={draft} submit="Send" onSubmit={submit} />
      <Problem error={error} />
    </>
  );
}

/** Gives the box for a text that is being edited, and the text to save if it has changed. */
export function useEditedText(
  content: string | null,
  place: Place,
  actions: { submit?: string; onSubmit: () => void; onEscape: () => void },
): [JSX.Element, string | undefined] {
  const [original] = useState(() => fromWire(content ?? '', place));
  const [text, setText] = useState(original);
  const field = useRef<HTMLTextAreaElement>(null);
  useEffect(() => field.current?.focus(), []);
  const box = (
    <div class="editor">
      <TextBox {...{ place, field, text, ...actions }} label="Edit text" onText={setText} />
    </div>
  );
  return [box, text === original ? undefined : toWire(text, place)];
}
