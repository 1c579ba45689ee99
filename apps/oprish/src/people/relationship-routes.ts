import { loadRelationships } from '@eludris/chat';
import { Relationship } from '@eludris/todel';
import Type from 'typebox';
import { anyone, read, write } from '../access';
import { findOther } from './others';
import { relate, type Step } from './relationships';

const transition = (
  method: 'PUT' | 'DELETE',
  kind: 'friend' | 'block',
  step: Step,
  summary: string,
) =>
  write({
    method,
    path: `/users/:user/${kind}`,
    summary,
    bucket: 'edit_relationship',
    guard: anyone,
    response: { status: 200, schema: Relationship },
    handler: async (work, { userId, params }) =>
      relate(work, userId, await findOther(work.db, params.user, userId), step),
  });

export const addFriend = transition(
  'PUT',
  'friend',
  'befriend',
  'Send a friend request, or accept one.',
);
export const removeFriend = transition(
  'DELETE',
  'friend',
  'unfriend',
  'End a friendship, or withdraw or decline a request.',
);
export const blockUser = transition(
  'PUT',
  'block',
  'block',
  'Stop DMs, requests and group invitations between you and a user.',
);
export const unblockUser = transition('DELETE', 'block', 'unblock', 'Lift a block.');

export const getRelationships = read({
  method: 'GET',
  path: '/relationships',
  summary: 'List your friends, requests and blocks.',
  bucket: 'get_relationships',
  guard: anyone,
  response: { status: 200, schema: Type.Array(Relationship) },
  handler: ({ db }, { userId }) => loadRelationships(db, userId),
});
