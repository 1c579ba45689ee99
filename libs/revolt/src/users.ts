import type { RelationshipStatus, Status, User } from '@eludris/todel';
import type * as Revolt from 'stoat-api';
import type { Facts } from './facts';
import { fileOf } from './files';
import { toUlid } from './ids';

/** Names are unique here, so it tells nobody apart. */
export const DISCRIMINATOR = '0001';

const PRESENCES = { ONLINE: 'Online', IDLE: 'Idle', BUSY: 'Busy', OFFLINE: undefined } as const;

const RELATIONSHIPS = {
  FRIEND: 'Friend',
  INCOMING: 'Incoming',
  OUTGOING: 'Outgoing',
  BLOCKED: 'Blocked',
  NONE: 'None',
} as const;

export const relationshipOf = (status: RelationshipStatus = 'NONE'): Revolt.RelationshipStatus =>
  RELATIONSHIPS[status];

export const presenceOf = ({ type, text }: Status): Pick<Revolt.User, 'online' | 'status'> => ({
  online: type !== 'OFFLINE',
  status: { text, presence: PRESENCES[type] },
});

export function userOf(facts: Facts, user: User): Revolt.User {
  const { id, username, display_name, avatar, status, owner_id } = user;
  const { viewerId, relationships } = facts;
  return {
    _id: toUlid(id),
    username,
    discriminator: DISCRIMINATOR,
    display_name,
    avatar: fileOf(facts, avatar),
    ...presenceOf(status),
    bot: owner_id === undefined ? undefined : { owner: toUlid(owner_id) },
    relationship:
      id === viewerId
        ? 'User'
        : relationshipOf(viewerId === undefined ? 'NONE' : relationships.get(id)),
  };
}

/** Each once, as the first with its ID has it. */
export const usersOf = (facts: Facts, users: User[]): Revolt.User[] =>
  [...new Map(users.toReversed().map((user) => [user.id, user])).values()]
    .reverse()
    .map((user) => userOf(facts, user));

export const profileOf = (facts: Facts, { bio, banner }: User): Revolt.UserProfile => ({
  content: bio,
  background: fileOf(facts, banner),
});
