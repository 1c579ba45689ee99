/**
 * Older clients upload without their token, so only the address ties a file to the message that
 * follows. It is kept for an hour, as a keyed hash that differs for each file, and in no backup.
 */
import { createHmac } from 'node:crypto';
import type { Draft, Queries } from '@eludris/db';
import { firstIdAt, type Id } from '@eludris/todel';
import { newAccessKey } from './acceptance';

export const ADDRESS_LIFETIME_MS = 3_600_000;

/** Where a request came from, and the instance's secret to hash that with. */
export interface Origin {
  network: string;
  secret: string;
}

const hashOf = ({ network, secret }: Origin, id: Id): string =>
  createHmac('sha256', secret).update(`upload ${id} from ${network}`).digest('hex');

export async function noteOrigin(db: Queries, file_id: Id, origin: Origin): Promise<void> {
  await db
    .insertInto('anonymous_uploads')
    .values({ file_id, address_hash: hashOf(origin, file_id), access_key: newAccessKey() })
    .execute();
}

/** The key that an anonymous upload is to get, if it came from there within the hour. */
export async function keyToClaim(db: Queries, id: Id, origin: Origin): Promise<string | undefined> {
  if (id < firstIdAt(Date.now() - ADDRESS_LIFETIME_MS)) return undefined;
  const row = await db
    .selectFrom('anonymous_uploads')
    .select('access_key')
    .where('file_id', '=', id)
    .where('address_hash', '=', hashOf(origin, id))
    .executeTakeFirst();
  return row?.access_key;
}

export interface Claim {
  id: Id;
  access_key: string;
  sender_id: Id;
}

/** The writes that make it its sender's, and forget the address. */
export const claimWrites = ({ id, ...changes }: Claim): Parameters<Draft['write']>[1][] => [
  (db) =>
    db
      .updateTable('files')
      .set({ ...changes, opens: 'UNLESS_PRIVATE' })
      .where('id', '=', id)
      .where('access_key', 'is', null),
  (db) => db.deleteFrom('anonymous_uploads').where('file_id', '=', id),
];
