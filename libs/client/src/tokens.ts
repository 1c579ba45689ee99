import type { Id } from '@eludris/todel';

/** Whom a session's token was made for. It is known before the instance has answered. */
export function userIdIn(token = ''): Id | undefined {
  const claims = token.split('.')[1]?.replaceAll('-', '+').replaceAll('_', '/') ?? '';
  try {
    return (JSON.parse(atob(claims)) as { user_id?: Id }).user_id;
  } catch {
    return undefined;
  }
}
