/** Finds the items and the places in a reply or an event. */
import {
  channelsOf,
  type Category,
  type Channel,
  type Id,
  type Snapshot,
  type Sphere,
} from '@eludris/todel';
import type { Input } from '../requests';
import type { Item } from './loaded';
import type { ItemKind, Treatment } from './treatments';

export type Shown = Channel | Sphere;

export interface Listing {
  place: Shown;
  /** The sphere that lists a channel. That counts for more than the channel's own `sphere_id`. */
  sphereId?: Id;
}

const SIGNS = ['encrypted', 'own_keys', 'ciphertext', 'encryption'];
const PARTS = [
  'data',
  'snapshot',
  'spheres',
  'conversations',
  'posts',
  'comments',
  'channel',
  'reference',
  'attachments',
];

export function looksEncrypted(value: unknown): boolean {
  if (Array.isArray(value)) return value.some(looksEncrypted);
  if (typeof value !== 'object' || value === null) return false;
  return (
    SIGNS.some((name) => name in value) ||
    PARTS.some((name) => looksEncrypted((value as Input)[name]))
  );
}

export const itemKindOf = ({ gives }: Treatment): ItemKind | undefined =>
  gives === 'place' || gives === 'snapshot' ? undefined : gives;

export const partOf = ({ at }: Treatment, whole: unknown): unknown =>
  at === undefined ? whole : (whole as Input | undefined)?.[at];

export const itemsIn = (treatment: Treatment, whole: unknown): Item[] =>
  itemKindOf(treatment) ? ([partOf(treatment, whole) ?? []].flat() as Item[]) : [];

/** A sphere comes ahead of its channels. */
export const listingsOf = (all: (Shown | Category)[], sphereId?: Id): Listing[] =>
  all.flatMap((each): Listing[] => [
    ...('channels' in each ? listingsOf(each.channels, sphereId) : [{ place: each, sphereId }]),
    ...('categories' in each ? listingsOf(channelsOf(each), each.id) : []),
  ]);

/** `sphereId` is the sphere that the call or the event is about. */
export function placesIn(treatment: Treatment, whole: unknown, sphereId?: Id): Listing[] {
  const part = partOf(treatment, whole);
  if (!part) return [];
  if (treatment.gives === 'place') return listingsOf([part].flat() as Shown[], sphereId);
  if (treatment.gives !== 'snapshot') return [];
  return listingsOf([...(part as Snapshot).spheres, ...(part as Snapshot).conversations]);
}
