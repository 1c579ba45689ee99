import { invalid } from '@eludris/todel';

/** The most that each list may hold, and how to say so. */
export const LIMITS = {
  ownedSpheres: { max: 100, field: 'spheres', what: 'spheres owned by one user' },
  joinedSpheres: { max: 200, field: 'spheres', what: 'spheres for one user' },
  members: { max: 25_000, field: 'members', what: 'members in a sphere' },
  encryptedMembers: { max: 1000, field: 'members', what: 'members in an encrypted sphere' },
  categories: { max: 100, field: 'categories', what: 'categories in a sphere' },
  channels: { max: 500, field: 'channels', what: 'channels in a sphere' },
  emojis: { max: 200, field: 'emojis', what: 'emojis in a sphere' },
  roles: { max: 100, field: 'roles', what: 'roles in a sphere' },
  bans: { max: 100_000, field: 'bans', what: 'bans in a sphere' },
  invites: { max: 50, field: 'invites', what: 'live invites by one member' },
  webhooks: { max: 10, field: 'webhooks', what: 'webhooks in a channel' },
  relationships: {
    max: 1000,
    field: 'relationships',
    what: 'friends, requests or blocks for one user',
  },
  ownConversations: {
    max: 1000,
    field: 'channels',
    what: 'open DMs and groups that one user has started',
  },
  strangersConversations: {
    max: 1000,
    field: 'channels',
    what: 'open DMs and groups that others have started with one user',
  },
  othersConversations: {
    max: 2000,
    field: 'channels',
    what: 'open DMs and groups that friends and others have started with one user',
  },
  ownedGroups: { max: 100, field: 'channels', what: 'groups owned by one user' },
  groupMembers: { max: 50, field: 'members', what: 'members in a group' },
  visits: { max: 20, field: 'host', what: 'instances that one user visits' },
  bots: { max: 10, field: 'bots', what: 'bots for one user' },
  reports: { max: 50, field: 'reports', what: 'open reports by one user' },
  tags: { max: 50, field: 'tags', what: 'tags in a sphere' },
  pinnedPosts: { max: 10, field: 'pinned', what: 'pinned posts in a sphere' },
  follows: { max: 500, field: 'follows', what: 'people whom one user follows' },
  pins: { max: 100, field: 'pins', what: 'pins in a channel' },
  levels: { max: 2000, field: 'level', what: 'notification levels for one user' },
  reactions: { max: 20, field: 'reactions', what: 'different reactions on a message' },
};

/** Throws unless a list of this length can take one more. */
export function requireRoom(list: keyof typeof LIMITS, length: number): void {
  const { max, field, what } = LIMITS[list];
  if (length >= max) throw invalid(field, `There can be at most ${max} ${what}`);
}
