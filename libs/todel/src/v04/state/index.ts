import type { Id } from '../../ids';
import { DELETED_USER_ID } from '../built-in-users';
import type { Conversation } from '../channels';
import type { GatewayEvent } from '../events';
import type { Snapshot } from '../gateway';
import type { User } from '../users';
import { forgetCalls, putVoiceStates } from './calls';
import { putVisit, setHandleBlock } from './federation';
import { hasId, isAbout, patch, put, take } from './lists';
import { applyToSphere, channelsOf } from './sphere';
import { forgetUnreads, moveMarker, noteDeletion, noteWritten, setLevels } from './unreads';

export { channelsOf };

export const peopleIn = (conversation: Conversation): User[] =>
  conversation.type === 'DIRECT'
    ? [conversation.owner, conversation.recipient]
    : conversation.members;

/** Every public view of a user that a snapshot holds. */
export const holdersOf = ({ spheres, conversations, relationships }: Snapshot, id: Id): User[] =>
  [
    ...spheres.flatMap(({ members }) => members.find(isAbout(id))?.user ?? []),
    ...conversations.flatMap((conversation) => [conversation.owner, ...peopleIn(conversation)]),
    ...relationships.map(({ user }) => user),
  ].filter(hasId(id));

function applyUserUpdate(state: Snapshot, updated: User): void {
  if (updated.id === state.user.id) state.user = structuredClone(updated);
  const { email, verified, confirm_by, dm_policy, ...user } = updated;
  // One's own update has the stored status, whose text is not shown while one is invisible.
  if (user.status.type === 'OFFLINE') user.status = { type: 'OFFLINE' };
  for (const view of holdersOf(state, user.id)) {
    patch(view, { display_name: null, bio: null, avatar: null, banner: null, ...user });
  }
}

function groupMembers({ conversations }: Snapshot, channelId: Id): User[] {
  const group = conversations.find(hasId(channelId));
  return group?.type === 'GROUP' ? group.members : [];
}

function forgetChannels(state: Snapshot, ids: Id[]): void {
  forgetUnreads(state, ids);
  forgetCalls(state, ids);
}

/** Changes a snapshot in place, so that it equals the one that the gateway would give now. */
export function applyEvent(state: Snapshot, event: GatewayEvent): void {
  if (event.op === 'LOGOUT') return;
  const { op, d } = event;
  switch (op) {
    case 'USER_UPDATE':
      return applyUserUpdate(state, d);
    case 'PRESENCE_UPDATE':
      return holdersOf(state, d.user_id).forEach((user) => (user.status = d.status));
    case 'USER_DELETE':
      for (const emoji of state.spheres.flatMap(({ emojis }) => emojis)) {
        if (emoji.uploader_id === d.user_id) emoji.uploader_id = DELETED_USER_ID;
      }
      return void take(state.relationships, isAbout(d.user_id));
    case 'USER_SETTINGS_UPDATE':
      return void (state.settings = d);
    case 'RELATIONSHIP_UPDATE':
      if (d.status === 'NONE') return void take(state.relationships, isAbout(d.user.id));
      put(state.relationships, isAbout(d.user.id), d);
      return void state.relationships.sort((a, b) => a.user.id - b.user.id);
    case 'CHANNEL_CREATE':
    case 'CHANNEL_UPDATE':
      return put(state.conversations, hasId(d.id), d);
    case 'CHANNEL_DELETE':
      take(state.conversations, hasId(d.channel_id));
      return forgetChannels(state, [d.channel_id]);
    case 'GROUP_MEMBER_JOIN':
      return put(groupMembers(state, d.channel_id), hasId(d.user.id), d.user);
    case 'GROUP_MEMBER_LEAVE':
      return void take(groupMembers(state, d.channel_id), hasId(d.user_id));
    case 'MESSAGE_CREATE':
      return noteWritten(
        state,
        d,
        d.channel.id,
        'owner' in d.channel ? undefined : d.channel.sphere_id,
      );
    case 'POST_CREATE':
    case 'COMMENT_CREATE':
      return noteWritten(state, d, d.sphere_id, d.sphere_id);
    case 'POST_DELETE':
    case 'COMMENT_DELETE':
      return noteDeletion(state, d.sphere_id, 'comment_id' in d ? d.comment_id : d.post_id);
    case 'SOCIAL_CREDIT_UPDATE':
      return [state.user, ...holdersOf(state, state.user.id)].forEach((own) => patch(own, d));
    case 'MESSAGE_DELETE':
      return noteDeletion(state, d.channel_id, d.message_id);
    case 'READ_MARKER_UPDATE':
      return moveMarker(state, d);
    case 'NOTIFICATION_LEVEL_UPDATE':
      return setLevels(state, [d.target_id], d.level);
    case 'VOICE_STATE_UPDATE':
      return putVoiceStates(state, [d]);
    case 'VOICE_STATE_SYNC':
      return putVoiceStates(state, d.voice_states);
    case 'VISIT_UPDATE':
      return putVisit(state, d);
    case 'HANDLE_BLOCK_UPDATE':
      return setHandleBlock(state, d.handle, d.blocked);
    case 'SPHERE_JOIN':
      return put(state.spheres, hasId(d.id), d);
    case 'SPHERE_LEAVE': {
      const left = take(state.spheres, hasId(d.sphere_id));
      const ids = [d.sphere_id, ...(left ? channelsOf(left) : []).map(({ id }) => id)];
      setLevels(state, ids, null);
      return forgetChannels(state, ids);
    }
    default: {
      if (op === 'SPHERE_CHANNEL_DELETE') forgetChannels(state, [d.channel_id]);
      const sphere = 'sphere_id' in d && state.spheres.find(({ id }) => id === d.sphere_id);
      if (sphere) applyToSphere(sphere, event);
    }
  }
}
