/** Shows pushes while the app is closed, and opens it from them. It caches nothing. */
import type { Notice } from '@eludris/client';
import { routeOf, showNotice } from './showing';

type Extendable = Event & { waitUntil(work: Promise<unknown>): void };

interface Events {
  install: Extendable;
  push: Extendable & { data: { json(): Notice } | null };
  notificationclick: Extendable & { notification: Notification };
  fetch: Event & { request: Request; respondWith(response: Promise<Response>): void };
}

/** The compiler has the types of a page, which clash with a worker's. */
declare const self: {
  registration: ServiceWorkerRegistration;
  navigator: Partial<Navigator>;
  clients: {
    matchAll(
      options: object,
    ): Promise<{ url: string; postMessage(route: string): void; focus(): Promise<unknown> }[]>;
    openWindow(url: string): Promise<unknown>;
  };
  skipWaiting(): Promise<void>;
  addEventListener<Name extends keyof Events>(
    name: Name,
    listener: (event: Events[Name]) => void,
  ): void;
};

/** A `refresh` would not do, as to an address with `#` it only scrolls. */
function offlinePage(): Response {
  const nonce = crypto.randomUUID();
  const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>No connection</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<script nonce="${nonce}">setTimeout(() => location.reload(), 3000)</script>
<p>The server cannot be reached. What you wrote is safe, and this page keeps trying.`;
  const headers = {
    'Content-Type': 'text/html',
    'Content-Security-Policy': `default-src 'none'; script-src 'nonce-${nonce}'`,
  };
  return new Response(page, { status: 503, headers });
}

async function receive(notice: Notice): Promise<void> {
  await showNotice(self.registration, notice);
  await self.navigator.setAppBadge?.((await self.registration.getNotifications()).length);
}

async function open(route: string): Promise<void> {
  const { scope } = self.registration;
  const pages = await self.clients.matchAll({ type: 'window', includeUncontrolled: true });
  const page = pages.find(({ url }) => url.startsWith(scope));
  if (!page) return void (await self.clients.openWindow(scope + route));
  page.postMessage(route);
  await page.focus();
}

self.addEventListener('install', (event) => event.waitUntil(self.skipWaiting()));
self.addEventListener('push', (event) => event.data && event.waitUntil(receive(event.data.json())));
self.addEventListener('notificationclick', (event) => {
  event.notification.close();
  event.waitUntil(open(routeOf(event.notification.data as Notice)));
});
self.addEventListener('fetch', (event) => {
  if (event.request.mode !== 'navigate') return;
  // A proxy answers for a server that is away.
  const orOffline = (response: Response) => (response.status >= 502 ? offlinePage() : response);
  event.respondWith(fetch(event.request).then(orOffline, offlinePage));
});
