/**
 * After a restore, a receipt shows that the instance has accepted a link or a key before. Every
 * backup holds the secret that these values are made with, so they outlive a restore.
 */
import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Database } from '@eludris/db';
import type { Id, KeyReceipt } from '@eludris/todel';

export const macOf = ({ tokenSecret }: Database, text: string): string =>
  createHmac('sha256', tokenSecret).update(text).digest('base64url');

/** The request's schema has checked the length of `given`. */
export const isSameMac = (mac: string, given?: string | null): boolean =>
  !!given && timingSafeEqual(Buffer.from(mac), Buffer.from(given));

/** A link names the one before it, so its receipt is of no use anywhere else. */
export const linkReceipt = (database: Database, link: string): string =>
  macOf(database, `link ${link}`);

export const keyReceipt = (
  database: Database,
  userId: Id,
  { hashes, recovery, time }: { hashes: string[]; recovery: string | null; time: number },
): KeyReceipt => ({
  time,
  mac: macOf(database, ['receipt', userId, hashes.at(-1), recovery, time].join(' ')),
});
