import type { JSX } from 'preact';
import { changed } from '../store/changes';
import { Dialog } from './dialogs';

let asked: { question: string; verb: string; answer: (isYes: boolean) => void } | undefined;

/** Asks whether to go ahead. `verb` is the button that does. */
export const confirmed = (question: string, verb: string): Promise<boolean> =>
  new Promise((resolve) => {
    const answer = (isYes: boolean): void => {
      asked = undefined;
      changed();
      resolve(isYes);
    };
    asked = { question, verb, answer };
    changed();
  });

export function Confirmation(): JSX.Element | null {
  if (!asked) return null;
  const { question, verb, answer } = asked;
  return (
    <Dialog title="Are you sure?" class="small" onClose={() => answer(false)}>
      <p>{question}</p>
      <div class="row answers">
        <button type="button" onClick={() => answer(false)}>
          Cancel
        </button>
        <button type="button" class="primary yes" onClick={() => answer(true)}>
          {verb}
        </button>
      </div>
    </Dialog>
  );
}
