import {
  homeOf,
  readHandle,
  type Api,
  type Id,
  type Relationship,
  type User,
} from '@eludris/client';
import type { JSX } from 'preact';
import { routeOn } from '../store/changes';
import { home, session } from '../store/home';
import { fromAll } from '../store/instances';
import { handleOf } from '../store/lookup';
import { go } from '../store/routes';
import { client, host, state } from '../store/session';
import { Action } from '../ui/actions';
import { Person } from '../ui/pieces';

interface Tie {
  api: Api;
  user: Id;
  status: Relationship['status'];
}

/** For someone whom the user meets across instances. */
const farHandleOf = (user: User): string | undefined =>
  session.info?.federation && (host ?? user.handle) ? handleOf(user) : undefined;

/** It may be kept on this instance, on the user's home or on theirs. A third has no say in it. */
function tieWith(user: User): Tie {
  const handle = farHandleOf(user);
  const here = state().relationships.find((each) => each.user.id === user.id);
  const [elsewhere] =
    here || !handle
      ? []
      : fromAll((instance) => {
          const name = instance.host ?? session.info?.federation ?? '';
          const isIt = ({ user: other }: Relationship) =>
            (other.handle ?? `${other.username}@${name}`) === handle &&
            (!instance.host || name === homeOf({ handle }));
          const found = instance.client.state?.relationships.find(isIt);
          return found
            ? { api: instance.client.api, user: found.user.id, status: found.status }
            : [];
        });
  return elsewhere ?? { api: client.api, user: user.id, status: here?.status ?? 'NONE' };
}

export async function messageByHandle(handle: string): Promise<void> {
  const { instance, channel } = await home.api.openDirectByHandle({ handle });
  location.hash = routeOn(instance, 'c', channel.id);
}

export function RelationshipActions({ user: person }: { user: User }): JSX.Element {
  const [handle, { api, user, status }] = [farHandleOf(person), tieWith(person)];
  // At the home, from where it reaches every host, and here too, where it then shows at once.
  async function setBlocked(isBlocked: boolean): Promise<void> {
    const at = home.api;
    // By ID where the home has one, as someone who has left may have lost their handle to another.
    if (!host && api !== at) await (isBlocked ? at.blockUser : at.unblockUser)({ user: person.id });
    if (host && handle && readHandle(handle))
      await (isBlocked ? at.blockHandle : at.unblockHandle)({ handle });
    await (isBlocked ? api.blockUser : api.unblockUser)({ user });
  }
  const message = async () =>
    handle ? messageByHandle(handle) : go('c', (await api.openDirectChannel({ user })).id);

  if (status === 'BLOCKED') return <Action onClick={() => setBlocked(false)}>Unblock</Action>;
  return (
    <>
      {status === 'INCOMING' && (
        <Action class="primary" onClick={() => api.addFriend({ user })}>
          Accept
        </Action>
      )}
      {status === 'NONE' && (
        <Action
          onClick={() =>
            handle ? home.api.addFriendByHandle({ handle }) : api.addFriend({ user })
          }
        >
          Add friend
        </Action>
      )}
      <Action onClick={message}>Message</Action>
      {status !== 'NONE' && (
        <Action onClick={() => api.removeFriend({ user })}>
          {{ FRIEND: 'Unfriend', INCOMING: 'Decline', OUTGOING: 'Withdraw' }[status]}
        </Action>
      )}
      <Action confirm="Block this user?" onClick={() => setBlocked(true)}>
        Block
      </Action>
    </>
  );
}

export const Acquaintance = ({ user }: Relationship): JSX.Element => (
  <Person user={user}>
    <RelationshipActions user={user} />
  </Person>
);
