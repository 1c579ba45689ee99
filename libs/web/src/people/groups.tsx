import type { Conversation } from '@eludris/client';
import type { JSX } from 'preact';
import { go } from '../store/routes';
import { nameOf } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Check, Field, Form } from '../ui/forms';

export const NO_SUCH_USER = { 404: 'Nobody has that username.' };

export const typedName = (text: string): string => text.trim().replace(/^@/, '');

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
