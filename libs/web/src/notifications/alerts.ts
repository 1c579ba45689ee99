/** A sound for what concerns the user, and a notification too while they are not looking. */
import {
  messageNotice,
  noticeFrom,
  postNotice,
  requestNotice,
  type Comment,
  type Message,
  type Notice,
  type Post,
} from '@eludris/client';
import { isLooking } from '../store/attention';
import { keep, kept } from '../store/kept';
import { findPlace, isBlocked, namerAt, sphereName } from '../store/lookup';
import { client, host, state } from '../store/session';
import { callsMe, levelAt, reading } from '../store/unreads';
import { renewPush, standing, worker } from './permission';
import { showNotice } from './showing';
import { chime } from './sound';

/** A tab in the background lets the one that is looked at go first. */
const YIELD_MS = 200;
const REMEMBERED = 20;

let queue = Promise.resolve();

/** Chromium loses track of a notification if the list is asked for while it is being shown. */
const inTurn = (use: (registration: ServiceWorkerRegistration) => Promise<void>): Promise<void> =>
  (queue = queue
    .then(() => worker)
    .then((registration) => registration && use(registration))
    .catch((error: unknown) => console.warn('A notification failed', error)));

/** Of several tabs, the first to come here tells the user. */
function claim({ type, tag, message_id }: Notice): boolean {
  // A call has no ID, and the same people may call again in a minute.
  const occasion = type === 'CALL' ? Math.floor(Date.now() / 60_000) : message_id;
  const [told, name] = [(kept('told') as string[] | undefined) ?? [], `${tag} ${occasion ?? ''}`];
  if (told.includes(name)) return false;
  keep('told', [name, ...told].slice(0, REMEMBERED));
  return true;
}

export async function tell(own: Notice): Promise<void> {
  const notice = host ? noticeFrom(host, own) : own;
  if (isLooking())
    return void (claim(notice) && reading.channelId !== (notice.channel_id ?? -1) && chime());
  await new Promise((resolve) => setTimeout(resolve, YIELD_MS * (1 + Math.random())));
  if (!client.state || !claim(notice)) return;
  chime();
  if (standing() === 'on') await inTurn((registration) => showNotice(registration, notice));
}

async function onMessage(message: Message): Promise<void> {
  const { author, channel } = message;
  const place = findPlace(channel.id);
  if (!place || author.id === state().user.id || isBlocked(author)) return;
  const level = levelAt(place);
  const isCalled = channel.type === 'DIRECT' || callsMe(message, place);
  if (level === 'ALL' || (level === 'MENTIONS' && isCalled))
    await tell(messageNotice(message, place.sphere && sphereName(place.sphere), namerAt(place)));
}

/** A comment is news only to those whom it calls. */
async function onWritten(written: Post | Comment): Promise<void> {
  const { author, sphere_id } = written;
  const place = findPlace(sphere_id);
  if (!place?.sphere || author.id === state().user.id || isBlocked(author)) return;
  const level = levelAt(place);
  if ((level === 'ALL' && 'title' in written) || (level !== 'NOTHING' && callsMe(written, place)))
    await tell(postNotice(written, sphereName(place.sphere), namerAt(place)));
}

export const withdraw = (isOver: (notice: Notice) => boolean): Promise<void> =>
  inTurn(async (registration) => {
    for (const each of await registration.getNotifications())
      if ((each.data as Notice).instance === host && isOver(each.data as Notice)) each.close();
  });

export function startAlerts(): void {
  // What is replayed after a break is counted, and makes no noise.
  const isLive = () => client.status === 'open';
  client.on('MESSAGE_CREATE', (message) => isLive() && onMessage(message));
  for (const op of ['POST_CREATE', 'COMMENT_CREATE'] as const)
    client.on(op, (written) => isLive() && onWritten(written));
  client.on('POST_DELETE', (gone) => withdraw(({ post_id }) => post_id === gone.post_id));
  client.on('COMMENT_DELETE', (gone) =>
    withdraw(({ message_id }) => message_id === gone.comment_id),
  );
  client.on('RELATIONSHIP_UPDATE', ({ user, status }) =>
    status === 'INCOMING'
      ? isLive() && tell(requestNotice(user))
      : withdraw(({ type, user_id }) => type === 'FRIEND_REQUEST' && user_id === user.id),
  );
  client.on('READ_MARKER_UPDATE', (marker) =>
    withdraw(
      ({ channel_id, message_id = 0 }) =>
        channel_id === marker.channel_id && message_id <= marker.last_read_id,
    ),
  );
  client.on('MESSAGE_DELETE', (gone) =>
    withdraw(({ message_id }) => message_id === gone.message_id),
  );
  client.on('status', (status) => status === 'closed' && withdraw(() => true));
  if (host) return;
  client.on('AUTHENTICATED', renewPush);
  if ('serviceWorker' in navigator)
    navigator.serviceWorker.onmessage = ({ data }: MessageEvent<string>) => (location.hash = data);
}
