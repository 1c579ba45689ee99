import { createHmac } from 'node:crypto';
import type { VoiceSettings } from '@eludris/config';
import type { Id, VoiceTicket } from '@eludris/todel';

const LIFETIME_SECONDS = 86_400;

/** With a secret, the credentials are those of coturn's `use-auth-secret`, which expire. */
export function iceServersFor({ turn }: VoiceSettings, userId: Id): VoiceTicket['ice_servers'] {
  if (!turn) return undefined;
  const { urls, secret } = turn;
  if (secret === undefined) return [{ urls, username: turn.username, credential: turn.password }];
  const username = `${Math.floor(Date.now() / 1000) + LIFETIME_SECONDS}:${userId}`;
  return [
    { urls, username, credential: createHmac('sha1', secret).update(username).digest('base64') },
  ];
}
