import { createHash, ECDH } from 'node:crypto';
import type { Identity } from '@eludris/chat';
import type { Settings } from '@eludris/config';
import type { Queries, RowOf } from '@eludris/db';
import { checkedUrl, OutboundError } from '@eludris/outbound';
import { invalid, misdirected, type WebPushSubscription } from '@eludris/todel';

/** Past this the user's oldest other session loses its own, as a browser that is gone never says so. */
const MAX_SUBSCRIPTIONS = 10;
const SECRET_BYTES = 16;

type Subscription = Omit<RowOf<'push_subscriptions'>, 'session_id' | 'user_id'>;

export function requirePushOn({ outbound }: Pick<Settings, 'outbound'>): void {
  if (!outbound.enabled) throw misdirected('This instance calls no other host, and so has no push');
}

function readEndpoint({ outbound }: Pick<Settings, 'outbound'>, text: string): string {
  try {
    return checkedUrl(outbound, text).href;
  } catch (error) {
    throw error instanceof OutboundError ? invalid('endpoint', error.message) : error;
  }
}

function readPoint(text: string): string {
  try {
    return ECDH.convertKey(text, 'prime256v1', 'base64url', 'base64url', 'uncompressed') as string;
  } catch {
    throw invalid('p256dh', 'p256dh must be a public P-256 key in base64url');
  }
}

/** Plain base64, with or without its padding, is taken too. */
export function readSubscription(
  config: Pick<Settings, 'outbound'>,
  { endpoint: text, keys }: WebPushSubscription,
): Subscription {
  const endpoint = readEndpoint(config, text);
  const [p256dh, secret] = [readPoint(keys.p256dh), Buffer.from(keys.auth, 'base64url')];
  if (Buffer.from(p256dh, 'base64url').length !== 65)
    throw invalid('p256dh', 'p256dh must be a public P-256 key in base64url');
  if (secret.length !== SECRET_BYTES)
    throw invalid('auth', `auth must be ${SECRET_BYTES} bytes in base64url`);
  const endpoint_hash = createHash('sha256').update(endpoint).digest('hex');
  return { endpoint, endpoint_hash, p256dh, auth: secret.toString('base64url') };
}

export async function storeSubscription(
  db: Queries,
  { userId: user_id, sessionId: session_id }: Identity,
  subscription: Subscription,
): Promise<void> {
  const others = await db
    .selectFrom('push_subscriptions')
    .select('session_id')
    .where('user_id', '=', user_id)
    .where('session_id', '<>', session_id)
    .where('endpoint_hash', '<>', subscription.endpoint_hash)
    .orderBy('session_id')
    .execute();
  const replaced = others.slice(0, 1 - MAX_SUBSCRIPTIONS).map((row) => row.session_id);
  const all = db.deleteFrom('push_subscriptions');
  await all.where('session_id', 'in', [session_id, ...replaced]).execute();
  // Whoever used this browser before must not have their messages shown on it.
  await all.where('endpoint_hash', '=', subscription.endpoint_hash).execute();
  await db
    .insertInto('push_subscriptions')
    .values({ session_id, user_id, ...subscription })
    .execute();
}
