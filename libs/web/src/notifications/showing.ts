/** Shared by the page and the service worker, which may both hear of one message. */
import type { Notice } from '@eludris/client';

export function routeOf({ instance, channel_id, post_id, message_id = post_id }: Notice): string {
  if (!channel_id) return '#/';
  const place = post_id ? ['p', ...new Set([channel_id, post_id, message_id])] : ['c', channel_id];
  return ['#', ...(instance ? [`@${instance}`] : []), ...place].join('/');
}

export async function showNotice(
  registration: ServiceWorkerRegistration,
  notice: Notice,
): Promise<void> {
  const { title, body, tag } = notice;
  const [shown] = await registration.getNotifications({ tag });
  const isNews = (shown?.data as Notice | undefined)?.message_id !== notice.message_id;
  const options = { body, tag, data: notice, icon: `${registration.scope}/icon-192.png` };
  await registration.showNotification(title, { ...options, ...{ renotify: isNews } });
}
