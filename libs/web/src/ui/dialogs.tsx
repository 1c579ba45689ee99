import { createPortal, type ComponentChildren, type JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';

const GAP_PX = 8;

/** Only the last is open. The one that opened it waits, with what was typed into it, and then returns. */
const dialogs: HTMLDialogElement[] = [];

function present(dialog: HTMLDialogElement): () => void {
  dialogs.at(-1)?.close();
  dialogs.push(dialog);
  dialog.showModal();
  return () => {
    dialogs.splice(dialogs.indexOf(dialog), 1);
    dialog.close();
    const earlier = dialogs.at(-1);
    if (earlier?.isConnected && !earlier.open) earlier.showModal();
  };
}

/** On whichever side of its anchor has more room. A phone's style sheet overrules this. */
function besideAnchor({ top, bottom, right }: DOMRect): Record<string, string> {
  const isAbove = top > innerHeight - bottom;
  return {
    right: `${Math.max(GAP_PX, innerWidth - right)}px`,
    top: isAbove ? 'auto' : `${bottom + GAP_PX}px`,
    bottom: isAbove ? `${innerHeight - top + GAP_PX}px` : 'auto',
    maxHeight: `${(isAbove ? top : innerHeight - bottom) - 2 * GAP_PX}px`,
  };
}

function isOutside({ target, currentTarget, clientX, clientY }: MouseEvent): boolean {
  const { left, right, top, bottom } = (currentTarget as Element).getBoundingClientRect();
  return (
    target === currentTarget &&
    (clientX < left || clientX > right || clientY < top || clientY > bottom)
  );
}

interface DialogProps {
  title: string;
  class?: string;
  /** Makes it a small panel beside this box, with no heading. */
  anchor?: DOMRect;
  onClose: () => void;
  onKeyDown?: (event: KeyboardEvent) => void;
  children: ComponentChildren;
}

/** It lives outside its opener, which a narrower window may hide while the page is still blocked. */
export function Dialog(props: DialogProps): JSX.Element {
  const { title, class: kind = '', anchor, onClose, onKeyDown, children } = props;
  const dialog = useRef<HTMLDialogElement>(null);
  // A drag that selects text may end outside, and must not close it.
  const pressedOutside = useRef(false);
  useLayoutEffect(() => (dialog.current ? present(dialog.current) : undefined), []);
  useEffect(() => {
    addEventListener('hashchange', onClose);
    return () => removeEventListener('hashchange', onClose);
  }, []);
  return createPortal(
    <dialog
      ref={dialog}
      class={anchor ? `anchored ${kind}` : kind}
      style={anchor && besideAnchor(anchor)}
      aria-label={title}
      onClose={({ currentTarget }) =>
        dialogs.at(-1) === currentTarget && !currentTarget.open && onClose()
      }
      onPointerDown={(event) => (pressedOutside.current = isOutside(event))}
      onClick={(event) => pressedOutside.current && isOutside(event) && onClose()}
      onKeyDown={onKeyDown}
    >
      <h2>{title}</h2>
      {children}
      <button type="button" class="quiet close" aria-label="Close" onClick={onClose}>
        ✕
      </button>
    </dialog>,
    document.body,
  );
}

/** A button that opens a dialog. Its content is given the way to close it. */
export function Opens({
  title,
  label,
  class: kind,
  dialogClass,
  isAnchored,
  isLabelledByContent,
  children,
}: {
  title: string;
  label?: ComponentChildren;
  class?: string;
  dialogClass?: string;
  isAnchored?: boolean;
  /** For a label that says more than the title does. */
  isLabelledByContent?: boolean;
  children: (close: () => void) => ComponentChildren;
}): JSX.Element {
  const [opener, setOpener] = useState<DOMRect>();
  const close = () => setOpener(undefined);
  return (
    <>
      <button
        type="button"
        class={kind}
        aria-label={isLabelledByContent ? undefined : title}
        aria-expanded={opener !== undefined}
        title={title}
        onClick={({ currentTarget }) => setOpener(currentTarget.getBoundingClientRect())}
      >
        {label ?? title}
      </button>
      {opener && (
        <Dialog
          title={title}
          class={dialogClass}
          anchor={isAnchored ? opener : undefined}
          onClose={close}
        >
          {children(close)}
        </Dialog>
      )}
    </>
  );
}
