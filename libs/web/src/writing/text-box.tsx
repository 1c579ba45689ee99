/** The field that messages are written and edited in. */
import { lengthOf } from '@eludris/client';
import type { ComponentChildren, JSX, RefObject } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { EmojiButton } from '../emoji/button';
import { asText } from '../emoji/emoji-view';
import { hasTouchKeyboard } from '../store/device';
import type { Place } from '../store/lookup';
import { instanceInfo } from '../store/session';
import { isForInputMethod, useChoiceList, type Choice } from '../ui/choice-list';
import { Icon } from '../ui/icon';
import { completionsFor, typedOutEmoji } from './completion';
import { toWire } from './wire-text';

/** The count shows once this share of the limit is used. */
const NEAR_LIMIT = 0.8;

interface TextBoxProps {
  place: Place;
  field: RefObject<HTMLTextAreaElement | null>;
  label: string;
  text: string;
  /** Without it there is no button, and Enter starts a new line unless Ctrl is held. */
  submit?: string;
  /** Suggested while the whole text is what they are for. */
  offers?: Choice[];
  onText: (text: string) => void;
  onSubmit: () => void;
  onEscape: () => void;
  /** For the up arrow in an empty field. */
  onUp?: () => void;
  onFiles?: (files: File[]) => void;
  /** Goes before the field. */
  children?: ComponentChildren;
}

/** A spreadsheet puts a picture of the cells beside their text. A file manager puts names beside files. */
function pastedFiles(data: DataTransfer | null): File[] {
  const [files, text] = [Array.from(data?.files ?? []), data?.getData('text/plain').trim() ?? ''];
  const isAboutFiles =
    text === '' || text.startsWith('file://') || files.some(({ name }) => text.includes(name));
  return isAboutFiles ? files : [];
}

export function TextBox(props: TextBoxProps): JSX.Element {
  const { place, field, label, text, onText, onEscape, onUp, onFiles } = props;
  const [caret, setCaret] = useState<number>();
  const [dismissed, setDismissed] = useState<string>();
  const wantedCaret = useRef<number>(undefined);
  useLayoutEffect(() => {
    const at = wantedCaret.current;
    if (at !== undefined) field.current?.setSelectionRange(at, at);
    wantedCaret.current = undefined;
  });

  function replace(whole: string, from: number, to: number, insert: string): void {
    setCaret((wantedCaret.current = from + insert.length));
    onText(whole.slice(0, from) + insert + whole.slice(to));
  }

  const before = text.slice(0, caret ?? 0);
  const { word, suggestions } = completionsFor(before === dismissed ? '' : before, place);
  const offers = (before === text && before !== dismissed && props.offers) || [];
  const choices = useChoiceList(
    'Suggestions',
    offers.length > 0
      ? offers
      : suggestions.map(({ text: found, view }, key) => ({
          key,
          view,
          choose() {
            const end = before.length + Number(text.charAt(before.length) === ' ');
            replace(text, before.length - word.length, end, `${found} `);
          },
        })),
    offers.length > 0 ? text : word,
  );

  const limit = instanceInfo()?.message_limit ?? Infinity;
  const length = useMemo(() => lengthOf(toWire(text, place).trim()), [text]);
  const submit = () => length <= limit && props.onSubmit();

  function onKeyDown(event: KeyboardEvent): void {
    if (isForInputMethod(event) || choices.onKeyDown(event)) return;
    const { key, shiftKey, ctrlKey, metaKey } = event;
    if (key === 'Escape' && choices.list) setDismissed(before);
    else if (key === 'Escape') onEscape();
    else if (key === 'Enter' && (props.submit ? !shiftKey : ctrlKey || metaKey)) submit();
    else if (key === 'ArrowUp' && text === '' && onUp) onUp();
    else return;
    event.preventDefault();
  }

  function onInput({ value, selectionStart: at }: HTMLTextAreaElement): void {
    const [code, emoji = ''] = typedOutEmoji(value.slice(0, at), place) ?? [];
    if (code) return replace(value, at - code.length, at, emoji);
    setCaret(at);
    onText(value);
  }

  function onPaste(event: ClipboardEvent): void {
    const files = pastedFiles(event.clipboardData);
    if (files.length === 0 || !onFiles) return;
    event.preventDefault();
    onFiles(files);
  }

  const noteCaret = () => setCaret(field.current?.selectionStart);
  return (
    <div class="writing">
      {choices.list}
      <div class="box">
        {props.children}
        <textarea
          ref={field}
          rows={Math.min(8, text.split('\n').length)}
          dir="auto"
          enterkeyhint={props.submit ? 'send' : 'enter'}
          aria-label={label}
          aria-autocomplete="list"
          {...choices.aria}
          placeholder={label}
          value={text}
          onInput={({ currentTarget }) => onInput(currentTarget)}
          onKeyDown={onKeyDown}
          onKeyUp={noteCaret}
          onClick={noteCaret}
          onBlur={() => setCaret(undefined)}
          onPaste={onPaste}
        />
        <EmojiButton
          title="Add an emoji"
          place={place}
          onPick={(emoji) => {
            const { selectionStart = 0, selectionEnd = 0 } = field.current ?? {};
            replace(text, selectionStart, selectionEnd, asText(emoji));
            // Once the picker has closed, as until then nothing else can take the focus.
            if (!hasTouchKeyboard()) setTimeout(() => field.current?.focus());
          }}
        />
        {props.submit && (
          <button
            type="button"
            class="quiet"
            aria-label={props.submit}
            title={props.submit}
            // The field keeps the focus, and so a phone keeps its keyboard up.
            onMouseDown={(event) => event.preventDefault()}
            onClick={submit}
          >
            <Icon name="send" />
          </button>
        )}
      </div>
      {length > limit ? (
        <small class="problem count" role="alert">
          {length} / {limit}: too long to send
        </small>
      ) : (
        length > limit * NEAR_LIMIT && (
          <small class="muted count">
            {length} / {limit}
          </small>
        )
      )}
    </div>
  );
}
