import { invalid } from '@eludris/todel';

/** The most that each list may hold, and how to say so. */
export const LIMITS = {
  ownedSpheres: { max: 100, field: 'spheres', what: 'spheres owned by one user' },
  joinedSpheres: { max: 200, field: 'spheres', what: 'spheres for one user' },
  members: { max: 25_000, field: 'members', what: 'members in a sphere' },
  categories: { max: 100, field: 'categories', what: 'categories in a sphere' },
  channels: { max: 500, field: 'channels', what: 'channels in a sphere' },
  emojis: { max: 200, field: 'emojis', what: 'emojis in a sphere' },
  reactions: { max: 20, field: 'reactions', what: 'different reactions on a message' },
};

/** Throws unless a list of this length can take one more. */
export function requireRoom(list: keyof typeof LIMITS, length: number): void {
  const { max, field, what } = LIMITS[list];
  if (length >= max) throw invalid(field, `There can be at most ${max} ${what}`);
}
