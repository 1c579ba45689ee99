import type { Relationship } from '@eludris/client';
import type { JSX } from 'preact';
import { go } from '../store/changes';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Field, Form } from '../ui/forms';
import { Page, Person } from '../ui/pieces';

export const NO_SUCH_USER = { 404: 'Nobody has that username.' };
const HEADINGS = {
  INCOMING: 'Requests for you',
  FRIEND: 'Friends',
  OUTGOING: 'Requests from you',
  BLOCKED: 'Blocked',
};

export const typedName = (text: string): string => text.trim().replace(/^@/, '');

export function RelationshipActions({ user: { id: user }, status }: Relationship): JSX.Element {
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
