/** The count in the title, on the tab's icon, and on the icon of the installed app. */
import type { Tally } from '../store/instances';
import { shortCount } from '../ui/pieces';

const SIDE = 64;
const link = document.querySelector<HTMLLinkElement>('link[rel=icon]');
const plainIcon = Object.assign(new Image(), { src: link?.href ?? '' });
let shown: string | undefined;

function iconWith(count: number): string {
  const canvas = Object.assign(document.createElement('canvas'), { width: SIDE, height: SIDE });
  const context = canvas.getContext('2d');
  if (!context) return plainIcon.src;
  const radius = count > 0 ? 21 : 12;
  const centre = SIDE - radius;
  if (plainIcon.naturalWidth > 0) context.drawImage(plainIcon, 0, 0, SIDE, SIDE);
  context.fillStyle = '#c92a38';
  context.arc(centre, centre, radius, 0, 2 * Math.PI);
  context.fill();
  Object.assign(context, { fillStyle: '#fff', font: 'bold 34px sans-serif', textAlign: 'center' });
  if (count > 0)
    context.fillText(count > 9 ? '9+' : `${count}`, centre, centre + 12, 2 * radius - 4);
  return canvas.toDataURL();
}

export function showCounts(name: string, { count, isUnread }: Tally): void {
  const mark = count > 0 ? `(${shortCount(count)}) ` : isUnread ? '• ' : '';
  if (document.title !== mark + name) document.title = mark + name;
  if (mark === shown) return;
  shown = mark;
  if (link) link.href = mark ? iconWith(count) : plainIcon.src;
  // It is refused where the app is not installed.
  if ('setAppBadge' in navigator) navigator.setAppBadge(count).catch(() => undefined);
}
