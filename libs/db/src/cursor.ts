import type { Queries } from './tables';

/** A place in an instance's history of events. A restore starts another epoch. */
export interface Cursor {
  epoch: string;
  seq: number;
}

export const formatCursor = ({ epoch, seq }: Cursor): string => `${epoch}-${seq}`;

export function parseCursor(text: unknown): Cursor | undefined {
  const [, epoch, seq] = (typeof text === 'string' && /^(\w{1,32})-(\d{1,15})$/.exec(text)) || [];
  return epoch ? { epoch, seq: Number(seq) } : undefined;
}

export const currentCursor = (db: Queries): Promise<Cursor> =>
  db.selectFrom('instance').select(['epoch', 'last_event as seq']).executeTakeFirstOrThrow();
