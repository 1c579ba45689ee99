/** After a restore, a receipt shows that a link which looks wrong now was accepted when it was made. */
import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Database } from '@eludris/db';

/** A link names the one before it, so its receipt is of no use anywhere else. */
export const receiptFor = ({ tokenSecret }: Database, link: string): string =>
  createHmac('sha256', tokenSecret).update(`link ${link}`).digest('base64url');

export const isReceiptFor = (database: Database, link: string, receipt?: string | null): boolean =>
  !!receipt && timingSafeEqual(Buffer.from(receipt), Buffer.from(receiptFor(database, link)));
