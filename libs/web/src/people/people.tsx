import type { Conversation, Relationship, User } from '@eludris/client';
import type { JSX } from 'preact';
import { MemberTools } from '../spheres/members';
import { go } from '../store/changes';
import { nameOf, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Check, Field, Form } from '../ui/forms';
import { Page, Person } from '../ui/pieces';
import { ReportForm } from './report';

const NO_SUCH_USER = { 404: 'Nobody has that username.' };
const HEADINGS = {
  INCOMING: 'Requests for you',
  FRIEND: 'Friends',
  OUTGOING: 'Requests from you',
  BLOCKED: 'Blocked',
};

const typedName = (text: string): string => text.trim().replace(/^@/, '');

function RelationshipActions({ user: { id: user }, status }: Relationship): JSX.Element {
  const { api } = client;
  if (status === 'BLOCKED')
    return <Action onClick={() => api.unblockUser({ user })}>Unblock</Action>;
  return (
    <>
      {status === 'INCOMING' && (
        <Action class="primary" onClick={() => api.addFriend({ user })}>
          Accept
        </Action>
      )}
      {status === 'NONE' && <Action onClick={() => api.addFriend({ user })}>Add friend</Action>}
      <Action onClick={async () => go('c', (await api.openDirectChannel({ user })).id)}>
        Message
      </Action>
      {status !== 'NONE' && (
        <Action onClick={() => api.removeFriend({ user })}>
          {{ FRIEND: 'Unfriend', INCOMING: 'Decline', OUTGOING: 'Withdraw' }[status]}
        </Action>
      )}
      <Action confirm="Block this user?" onClick={() => api.blockUser({ user })}>
        Block
      </Action>
    </>
  );
}

export function PersonTools({
  user,
  place: { channel, sphere },
}: {
  user: User;
  place: Place;
}): JSX.Element | null {
  const me = state().user.id;
  if (user.id === me || user.id <= 1) return null;
  const status = state().relationships.find((each) => each.user.id === user.id)?.status ?? 'NONE';
  return (
    <Opens title={`About ${nameOf(user, sphere)}`} class="quiet" label="⋯">
      {() => (
        <>
          <p class="muted">@{user.username}</p>
          <p class="markdown">{user.bio}</p>
          <div class="row">
            <RelationshipActions user={user} status={status} />
            <Opens title={`Report ${user.username}`} label="Report">
              {() => <ReportForm type="USER" id={user.id} />}
            </Opens>
            {channel.type === 'GROUP' && channel.owner.id === me && (
              <Action
                confirm="Remove them from the group?"
                onClick={() =>
                  client.api.removeGroupMember({ channelId: channel.id, user: user.id })
                }
              >
                Remove from group
              </Action>
            )}
          </div>
          {sphere && <MemberTools sphere={sphere} user={user} />}
        </>
      )}
    </Opens>
  );
}

export function GroupDetails({
  group: { id: channelId, owner },
}: {
  group: Conversation;
}): JSX.Element {
  const me = state().user.id;
  return (
    <>
      <Form
        submit="Add"
        wording={NO_SUCH_USER}
        onSubmit={(form) =>
          client.api.addGroupMember({ channelId, user: typedName(form.text('user')) })
        }
      >
        <Field label="Add by username" name="user" />
      </Form>
      {owner.id === me && (
        <Form
          submit="Rename"
          onSubmit={(form) =>
            client.api.editGroup({ channelId, body: { name: form.text('name') } })
          }
        >
          <Field label="New name" name="name" />
        </Form>
      )}
      <Action
        confirm="Leave this group?"
        onClick={() => client.api.removeGroupMember({ channelId, user: me }).then(() => go())}
      >
        Leave group
      </Action>
    </>
  );
}

export const NewGroup = (): JSX.Element => (
  <Opens title="New group" class="quiet">
    {(close) => (
      <Form
        submit="Create group"
        onSubmit={async (form) => {
          go(
            'c',
            (
              await client.api.createGroup({
                body: { name: form.text('name'), members: form.all('members').map(Number) },
              })
            ).id,
          );
          close();
        }}
      >
        <Field label="Name" name="name" />
        {state()
          .relationships.filter(({ status }) => status === 'FRIEND')
          .map(({ user }) => (
            <Check key={user.id} label={nameOf(user)} name="members" value={user.id} />
          ))}
      </Form>
    )}
  </Opens>
);

export function Friends(): JSX.Element {
  const { relationships, spheres } = state();
  return (
    <Page title="Friends">
      {spheres.length === 0 && (
        <p class="card">
          Welcome! Spheres are where people gather.{' '}
          <a href="#/spheres">Find one, or start your own.</a>
        </p>
      )}
      <Form
        inline
        submit="Send request"
        wording={NO_SUCH_USER}
        onSubmit={(form) => client.api.addFriend({ user: typedName(form.text('user')) })}
      >
        <Field label="Add a friend by username" name="user" />
      </Form>
      {Object.entries(HEADINGS).map(([status, heading]) => {
        const matching = relationships.filter((each) => each.status === status);
        return (
          matching.length > 0 && (
            <section key={status}>
              <h2>{heading}</h2>
              <ul>
                {matching.map((each) => (
                  <Person key={each.user.id} user={each.user}>
                    <RelationshipActions {...each} />
                  </Person>
                ))}
              </ul>
            </section>
          )
        );
      })}
    </Page>
  );
}
