import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';

export interface Choice {
  key: string | number;
  view: ComponentChildren;
  choose: () => void;
}

/**
 * Options under a text field, which keeps the focus. `onKeyDown` tells whether it has used the key,
 * and `aria` goes on the field. The first option is the current one again whenever `query` changes.
 */
export function useChoiceList(
  label: string,
  choices: Choice[],
  query: string,
): {
  list: JSX.Element | null;
  onKeyDown: (event: KeyboardEvent) => boolean;
  aria: { 'aria-controls'?: string; 'aria-activedescendant'?: string };
} {
  const id = useId();
  const [moved, setMoved] = useState({ query, at: 0 });
  const at = moved.query === query ? Math.min(moved.at, choices.length - 1) : 0;
  if (choices.length === 0) return { list: null, onKeyDown: () => false, aria: {} };

  function onKeyDown(event: KeyboardEvent): boolean {
    const step = { ArrowUp: choices.length - 1, ArrowDown: 1 }[event.key];
    if (step !== undefined) setMoved({ query, at: (at + step) % choices.length });
    else if (['Enter', 'Tab'].includes(event.key) && !event.shiftKey) choices[at]?.choose();
    else return false;
    event.preventDefault();
    return true;
  }
  const list = (
    <ul class="choices" id={id} role="listbox" aria-label={label}>
      {choices.map(({ key, view, choose }, index) => (
        <li
          key={key}
          id={`${id}-${index}`}
          class="item"
          role="option"
          aria-selected={index === at}
          onMouseDown={(event) => event.preventDefault()}
          onClick={choose}
        >
          {view}
        </li>
      ))}
    </ul>
  );
  return { list, onKeyDown, aria: { 'aria-controls': id, 'aria-activedescendant': `${id}-${at}` } };
}

/** Safari ends a composition before the key that confirms it, which then has only this code. */
export const isForInputMethod = (event: KeyboardEvent): boolean =>
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- nothing else tells
  event.isComposing || event.keyCode === 229;
