import { useRef } from 'preact/hooks';

const HOLD_MS = 450;
const SLACK_PX = 10;

type Handlers = Record<
  `onPointer${'Down' | 'Move' | 'Up' | 'Cancel'}`,
  (event: PointerEvent) => void
> &
  Record<'onContextMenu' | 'onTouchEnd', (event: Event) => void>;

interface Press {
  timer: ReturnType<typeof setTimeout>;
  x: number;
  y: number;
  isHeld?: boolean;
}

/** Timed here, as iOS sends no `contextmenu`. Android's own menu is kept away. */
export function useLongPress(onHold: (box: DOMRect) => void): Handlers {
  const press = useRef<Press>(null);
  const cancel = (): void => clearTimeout(press.current?.timer);
  return {
    onPointerDown({ pointerType, clientX: x, clientY: y, currentTarget }) {
      cancel();
      function hold(): void {
        if (press.current) press.current.isHeld = true;
        onHold((currentTarget as Element).getBoundingClientRect());
      }
      press.current = pointerType === 'touch' ? { timer: setTimeout(hold, HOLD_MS), x, y } : null;
    },
    onPointerMove({ clientX, clientY }) {
      const { x = clientX, y = clientY } = press.current ?? {};
      if (Math.hypot(clientX - x, clientY - y) > SLACK_PX) cancel();
    },
    onPointerUp: cancel,
    onPointerCancel: cancel,
    onContextMenu: (event) => press.current && event.preventDefault(),
    // Or lifting the finger would tap whatever has just opened under it.
    onTouchEnd: (event) => press.current?.isHeld && event.cancelable && event.preventDefault(),
  };
}
