import { createHash } from 'node:crypto';
import { ask, type Lookup, type PreparedChange, type Queries, type RowOf } from '@eludris/db';
import type { ApiRequest } from '@eludris/http';
import { ApiError, invalid, notFound, type Id, type Message } from '@eludris/todel';
import { sql } from 'kysely';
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

/** A message that was sent, or else what is answered once the turn is over. */
export type Outcome = Message | ((db: Queries) => Promise<Message>);

const earlierSends: Lookup<{ name: string }, { body_hash: string; message_id: Id }> = (keys) =>
  sql`select key_hash as name, body_hash, message_id from idempotency_keys
    where key_hash in (${sql.join(keys.map(({ name }) => name))})`;

/** Sends a message unless this user has sent to this channel with this key, and then gives that message. */
export async function sendOnce(
  channel: RowOf<'channels'>,
  { key, userId, fingerprint }: { key: string; userId: Id; fingerprint: unknown },
  preparing: Promise<PreparedChange<Outcome>>,
): Promise<PreparedChange<Outcome>> {
  // A retry gets its message even if that could not be sent now, as what it quotes is gone, say.
  const send = await preparing.catch((error: unknown) => {
    if (error instanceof ApiError && error.status < 500) return error;
    throw error;
  });
  const hashes = { key_hash: digest(userId, channel.id, key), body_hash: digest(fingerprint) };
  const question = ask(earlierSends, { name: hashes.key_hash });
  const change = send instanceof ApiError ? undefined : send;

  async function repeat(
    db: Queries,
    earlier: { body_hash: string; message_id: Id },
  ): Promise<Message> {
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

  return {
    premises: [],
    ...change,
    questions: [question, ...(change?.questions ?? [])],
    apply(draft) {
      const earlier = draft.answerTo(question);
      if (earlier) return (db) => repeat(db, earlier);
      if (send instanceof ApiError) return () => Promise.reject(send);
      const sent = send.apply(draft);
      if (typeof sent === 'function') return sent;
      draft.insert({ table: 'idempotency_keys', row: { ...hashes, message_id: sent.id } });
      return sent;
    },
  };
}

/** The same in a turn, for what is not sent often. Gives the ID of what `make` has made, now or earlier. */
export async function makeOnce(
  db: Queries,
  { key, scope, fingerprint }: { key: string | undefined; scope: Id[]; fingerprint: unknown },
  make: () => Promise<Id>,
): Promise<Id> {
  if (key === undefined) return make();
  const hashes = { key_hash: digest(...scope, key), body_hash: digest(fingerprint) };
  const earlier = await db
    .selectFrom('idempotency_keys')
    .selectAll()
    .where('key_hash', '=', hashes.key_hash)
    .executeTakeFirst();
  if (earlier && earlier.body_hash !== hashes.body_hash)
    throw invalid(HEADER, 'This key was used for something else');
  if (earlier) return earlier.message_id;
  const message_id = await make();
  await db
    .insertInto('idempotency_keys')
    .values({ ...hashes, message_id })
    .execute();
  return message_id;
}
