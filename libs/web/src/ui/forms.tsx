import type { ComponentChildren, JSX } from 'preact';
import { useId, useRef } from 'preact/hooks';
import { Problem, useAction } from './actions';
import type { Wording } from './wording';

export interface Values {
  text(name: string): string;
  /** An empty field is null, which clears a value. */
  orNull(name: string): string | null;
  file(name: string): File | undefined;
  all(name: string): string[];
}

export function valuesOf(form: HTMLFormElement): Values {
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
          {...({ type: type === 'email' ? 'text' : type } as { type: 'text' })}
          // A browser's own e-mail field refuses letters beyond ASCII.
          {...(type === 'email' && {
            inputMode: 'email',
            autocapitalize: 'none',
            spellcheck: false,
          })}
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

export function Check({
  label,
  name,
  value = 'on',
  checked,
  hint,
}: {
  label: string;
  name: string;
  value?: string | number;
  checked?: boolean;
  hint?: string;
}): JSX.Element {
  return (
    <label class="check">
      <input type="checkbox" name={name} value={value} defaultChecked={checked} />
      <span>
        {label} {hint && <small class="muted">{hint}</small>}
      </span>
    </label>
  );
}
