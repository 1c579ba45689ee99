import { createHash } from 'node:crypto';
import type { Queries, RowOf } from '@eludris/db';
import type { ApiRequest } from '@eludris/http';
import { invalid, notFound, type Id, type Message } from '@eludris/todel';
import { presentMessage } from './present';

const HEADER = 'Idempotency-Key';
export const KEY_LIFETIME_MS = 86_400_000;

export const IDEMPOTENCY_HEADER = {
  [HEADER]:
    'Up to 255 characters. A retry with the same key and body is stored and delivered once.',
};

export const digest = (...parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex');

export function idempotencyKeyOf({ raw }: Pick<ApiRequest, 'raw'>): string | undefined {
  const key = raw.request.get(HEADER);
  if (key && key.length > 255)
    throw invalid(HEADER, `${HEADER} must be at most 255 characters long`);
  return key || undefined;
}

/** Calls `send` unless this user has sent to this channel with this key, and then gives that message. */
export async function sendOnce(
  db: Queries,
  channel: RowOf<'channels'>,
  { key, userId, fingerprint }: { key: string | undefined; userId: Id; fingerprint: unknown },
  send: () => Promise<Message>,
): Promise<Message> {
  if (key === undefined) return send();
  const hashes = { key_hash: digest(userId, channel.id, key), body_hash: digest(fingerprint) };
  const earlier = await db
    .selectFrom('idempotency_keys')
    .selectAll()
    .where('key_hash', '=', hashes.key_hash)
    .executeTakeFirst();
  if (!earlier) {
    const sent = await send();
    await db
      .insertInto('idempotency_keys')
      .values({ ...hashes, message_id: sent.id })
      .execute();
    return sent;
  }

  if (earlier.body_hash !== hashes.body_hash)
    throw invalid(HEADER, 'This key was used for another message');
  const message = await db
    .selectFrom('messages')
    .selectAll()
    .where('id', '=', earlier.message_id)
    .executeTakeFirst();
  // It has been deleted since, and a retry must not bring it back.
  if (!message) throw notFound();
  return presentMessage(db, { channel, message });
}
