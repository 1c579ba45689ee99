import { EludrisError } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';

/** What to say for a status, where the server's own words would not fit the form. */
export type Wording = Record<number, string>;

export function plainWords(error: unknown, wording: Wording = {}): string {
  if (!(error instanceof EludrisError))
    return error instanceof Error ? error.message : 'Something went wrong.';
  const seconds = Math.ceil((error.response?.retry_after ?? 0) / 1000);
  if (error.status === 429) return `That was too much at once. Try again in ${seconds} s.`;
  return wording[error.status] ?? `${error.message.replace(/^./, (first) => first.toUpperCase())}.`;
}

export const Problem = ({
  error,
  wording,
}: {
  error: unknown;
  wording?: Wording;
}): JSX.Element | null =>
  error ? (
    <p class="problem" role="alert">
      {plainWords(error, wording)}
    </p>
  ) : null;

/** Runs one thing at a time, and keeps its error to be shown where it happened. */
export function useAction(): {
  run: (action: () => unknown) => void;
  isBusy: boolean;
  isDone: boolean;
  error: unknown;
} {
  const [outcome, setOutcome] = useState({
    isBusy: false,
    isDone: false,
    error: undefined as unknown,
  });
  function run(action: () => unknown): void {
    if (outcome.isBusy) return;
    setOutcome({ isBusy: true, isDone: false, error: undefined });
    new Promise((resolve) => resolve(action())).then(
      () => setOutcome({ isBusy: false, isDone: true, error: undefined }),
      (error: unknown) => setOutcome({ isBusy: false, isDone: false, error }),
    );
  }
  return { run, ...outcome };
}

/** Loads again whenever `key` changes, and on `reload`. */
export function useLoaded<Value>(
  load: () => Promise<Value>,
  key: unknown,
): { value?: Value; error?: unknown; reload: () => void } {
  const [loaded, setLoaded] = useState<{ value?: Value; error?: unknown }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let isWanted = true;
    load().then(
      (value) => isWanted && setLoaded({ value }),
      (error: unknown) => isWanted && setLoaded({ error }),
    );
    return () => (isWanted = false);
  }, [key, round]);
  return { ...loaded, reload: () => setRound((last) => last + 1) };
}

export interface Values {
  text(name: string): string;
  /** An empty field is null, which clears a value. */
  orNull(name: string): string | null;
  file(name: string): File | undefined;
  all(name: string): string[];
}

function valuesOf(form: HTMLFormElement): Values {
  const data = new FormData(form);
  const all = (name: string) => data.getAll(name).filter((value) => typeof value === 'string');
  return {
    all,
    text: (name) => all(name)[0] ?? '',
    orNull: (name) => all(name)[0]?.trim() || null,
    file: (name) =>
      data.getAll(name).find((value): value is File => value instanceof File && value.size > 0),
  };
}

interface FormProps {
  submit: string;
  onSubmit: (values: Values) => unknown;
  /** Shown on success. Without it, the form is emptied instead. */
  done?: string;
  wording?: Wording;
  inline?: boolean;
  children?: ComponentChildren;
}

export function Form({
  submit,
  onSubmit,
  done,
  wording,
  inline,
  children,
}: FormProps): JSX.Element {
  const { run, isBusy, isDone, error } = useAction();
  function send(event: Event): void {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    run(async () => {
      await onSubmit(valuesOf(form));
      if (!done) form.reset();
    });
  }
  return (
    <form class={inline ? 'form inline' : 'form'} onSubmit={send}>
      {children}
      <div class="row">
        <button class="primary" aria-busy={isBusy}>
          {submit}
        </button>
        <span role="status" class="muted">
          {isDone && done}
        </span>
      </div>
      <Problem error={error} wording={wording} />
    </form>
  );
}

interface FieldProps {
  label: string;
  name: string;
  value?: string;
  type?: 'text' | 'email' | 'password' | 'file' | 'color' | 'number' | 'search' | 'textarea';
  optional?: boolean;
  autocomplete?: string;
  hint?: string;
  choices?: [value: string | number, label: string][];
}

export function Field({
  label,
  name,
  value,
  type = 'text',
  optional,
  autocomplete = 'off',
  hint,
  choices,
}: FieldProps): JSX.Element {
  const id = useId();
  // Only the first value counts: a redraw must not undo what is being typed or picked.
  const start = useRef(
    (element: HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement | null) => {
      if (element && choices && value !== undefined) element.value = value;
    },
  );
  const common = { id, name, required: !optional, 'aria-describedby': hint && `${id}-hint` };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {choices ? (
        <select {...common} ref={start.current}>
          {choices.map(([choice, text]) => (
            <option key={choice} value={choice}>
              {text}
            </option>
          ))}
        </select>
      ) : type === 'textarea' ? (
        <textarea {...common} defaultValue={value} rows={3} />
      ) : (
        <input
          {...common}
          // Preact's types take only one kind of input at a time.
          {...({ type } as { type: 'text' })}
          defaultValue={value}
          autocomplete={autocomplete}
          accept={type === 'file' ? 'image/png,image/jpeg,image/gif,image/webp' : undefined}
        />
      )}
      {hint && (
        <small id={`${id}-hint`} class="muted">
          {hint}
        </small>
      )}
    </div>
  );
}

export const Check = ({
  label,
  name,
  value = 'on',
  checked,
}: {
  label: string;
  name: string;
  value?: string | number;
  checked?: boolean;
}): JSX.Element => (
  <label class="check">
    <input type="checkbox" name={name} value={value} defaultChecked={checked} /> {label}
  </label>
);

interface ActionProps {
  onClick: () => unknown;
  /** A question to answer first. */
  confirm?: string;
  label?: string;
  pressed?: boolean;
  class?: string;
  children: ComponentChildren;
}

export function Action({
  onClick,
  confirm: question,
  label,
  pressed,
  class: kind,
  children,
}: ActionProps): JSX.Element {
  const { run, isBusy, error } = useAction();
  return (
    <>
      <button
        type="button"
        class={kind ?? (question ? 'danger' : '')}
        aria-label={label}
        title={label}
        aria-pressed={pressed}
        aria-busy={isBusy}
        onClick={() => (!question || confirm(question)) && run(onClick)}
      >
        {children}
      </button>
      <Problem error={error} />
    </>
  );
}

export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose: () => void;
  children: ComponentChildren;
}): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} aria-label={title} onClose={onClose}>
      <h2>{title}</h2>
      {children}
      <button
        type="button"
        class="quiet close"
        aria-label="Close"
        onClick={() => dialog.current?.close()}
      >
        ✕
      </button>
    </dialog>
  );
}

/** A button that opens a dialog. Its content is given the way to close it. */
export function Opens({
  title,
  label,
  class: kind,
  children,
}: {
  title: string;
  label?: ComponentChildren;
  class?: string;
  children: (close: () => void) => ComponentChildren;
}): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const close = () => setOpen(false);
  return (
    <>
      <button
        type="button"
        class={kind}
        aria-label={title}
        title={title}
        onClick={() => setOpen(true)}
      >
        {label ?? title}
      </button>
      {isOpen && (
        <Dialog title={title} onClose={close}>
          {children(close)}
        </Dialog>
      )}
    </>
  );
}
