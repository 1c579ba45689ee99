/** Whether this browser shows notifications, and its subscription to push. */
import { changed } from '../store/changes';
import { shelfFor } from '../store/browser-storage';
import { home, instanceUrl } from '../store/home';

const { keep, kept } = shelfFor();

/** Missing without HTTPS, and in some private windows. */
export const worker: Promise<ServiceWorkerRegistration | undefined> =
  'serviceWorker' in navigator
    ? navigator.serviceWorker
        .register(`${instanceUrl}/app/sw.js`, { scope: `${instanceUrl}/app` })
        .then(() => navigator.serviceWorker.ready)
        .catch(() => undefined)
    : Promise.resolve(undefined);

export const push: { isOn: boolean; error?: unknown } = { isOn: false };

export type Standing = 'unavailable' | 'blocked' | 'unasked' | 'off' | 'on';

export function standing(): Standing {
  if (!('Notification' in window && 'serviceWorker' in navigator)) return 'unavailable';
  if (Notification.permission === 'denied') return 'blocked';
  if (kept('notifications') === false) return 'off';
  return Notification.permission === 'granted' ? 'on' : 'unasked';
}

const bytesOf = (base64url: string): Uint8Array<ArrayBuffer> =>
  Uint8Array.from(atob(base64url.replaceAll('-', '+').replaceAll('_', '/')), (byte) =>
    byte.charCodeAt(0),
  );

async function subscribe(): Promise<void> {
  const manager = (await worker)?.pushManager;
  if (!manager) throw new Error('This browser has no push.');
  const applicationServerKey = bytesOf((await home.api.getPushKey()).key);
  const earlier = await manager.getSubscription();
  // The instance at this address may have been made anew.
  const earlierKey = new Uint8Array(earlier?.options.applicationServerKey ?? new ArrayBuffer(0));
  if (earlierKey.join() !== applicationServerKey.join()) await earlier?.unsubscribe();
  const subscription = await manager.subscribe({ userVisibleOnly: true, applicationServerKey });
  const { p256dh = '', auth = '' } = subscription.toJSON().keys ?? {};
  await home.api.subscribeToPush({
    body: { endpoint: subscription.endpoint, keys: { p256dh, auth } },
  });
}

/** At each start, as a browser may renew its subscription, and a new session has none. */
export async function renewPush(): Promise<void> {
  if (standing() !== 'on') return;
  push.error = await subscribe().catch((error: unknown) => error);
  push.isOn = push.error === undefined;
  changed();
}

export async function turnOn(): Promise<void> {
  keep('notifications', undefined);
  await Notification.requestPermission();
  changed();
  await renewPush();
}

export async function turnOff(): Promise<void> {
  if (standing() === 'on') await home.api.unsubscribeFromPush();
  keep('notifications', false);
  push.isOn = false;
  changed();
}
