import type { Ranked } from '@eludris/db';
import { invalid, type Id } from '@eludris/todel';
import Type from 'typebox';

export const CursorParameter = Type.Optional(
  Type.String({ maxLength: 100, description: 'The `next` of the page before.' }),
);

/** `since` is where a period began, which must not move while someone pages through it. */
export type Cursor = Ranked & { since: Id };

export const writeCursor = (sort: string, { place, id, since }: Cursor): string =>
  [sort, place, id, since].join('_');

export function readCursor(sort: string, text: string | undefined): Cursor | undefined {
  if (!text) return undefined;
  const [, itsSort, place, id, since] =
    /^([a-z]+)_(-?\d{1,15})_(\d{1,15})_(\d{1,15})$/.exec(text) ?? [];
  if (itsSort !== sort)
    throw invalid('cursor', 'cursor must be the next of a page with the same sort');
  return { place: Number(place), id: Number(id), since: Number(since) };
}
