/** Whether someone is looking at this page. If so, what it shows counts as read, and no push is sent. */
import { changed } from './changes';
import { home } from './home';

/** A screen that was left on must not keep their phone silent. */
const IDLE_MS = 5 * 60_000;
const CHECK_MS = 15_000;

let activeAt = Date.now();
let isAttending = true;

export const isLooking = (): boolean => isAttending;

function check(): void {
  const now = !document.hidden && document.hasFocus() && Date.now() - activeAt < IDLE_MS;
  if (now === isAttending) return;
  home.setLooking((isAttending = now));
  changed();
}

function noteActivity(): void {
  activeAt = Date.now();
  check();
}

export function watchAttention(): void {
  for (const name of ['focus', 'blur', 'keydown', 'pointerdown', 'pointermove', 'wheel'])
    addEventListener(name, noteActivity, { passive: true });
  document.addEventListener('visibilitychange', noteActivity);
  setInterval(check, CHECK_MS);
  check();
}
