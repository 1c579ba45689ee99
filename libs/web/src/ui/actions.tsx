import type { Client } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { client } from '../store/session';
import { confirmed } from './confirmation';
import { plainWords, type Wording } from './wording';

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

/** How often an event has come, as a key for what must then be loaded again. */
export function useEventCount(name: Parameters<Client['on']>[0]): number {
  const [count, setCount] = useState(0);
  useEffect(() => client.on(name, () => setCount((last) => last + 1)), [name]);
  return count;
}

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
  async function askFirst(text: string, button: HTMLElement): Promise<void> {
    if (await confirmed(text, label ?? button.innerText)) await onClick();
  }
  return (
    <>
      <button
        type="button"
        class={kind ?? (question ? 'danger' : '')}
        aria-label={label}
        title={label}
        aria-pressed={pressed}
        aria-busy={isBusy}
        onClick={({ currentTarget }) =>
          run(question ? () => askFirst(question, currentTarget) : onClick)
        }
      >
        {children}
      </button>
      <Problem error={error} />
    </>
  );
}
