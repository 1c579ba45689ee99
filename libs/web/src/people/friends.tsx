import { readHandle } from '@eludris/client';
import type { JSX } from 'preact';
import { home, session } from '../store/home';
import { fromAll } from '../store/instances';
import { state } from '../store/session';
import { Action } from '../ui/actions';
import { Contained } from '../ui/contained';
import { Field, Form } from '../ui/forms';
import { Page } from '../ui/pieces';
import { NO_SUCH_USER, typedName } from './groups';
import { messageByHandle } from './relationship';

const HEADINGS = {
  INCOMING: 'Requests for you',
  FRIEND: 'Friends',
  OUTGOING: 'Requests from you',
  BLOCKED: 'Blocked',
};

const addFriend = (typed: string): Promise<unknown> =>
  session.info?.federation && readHandle(typed)
    ? home.api.addFriendByHandle({ handle: typed.trim() })
    : home.api.addFriend({ user: typedName(typed) });

const Elsewhere = (): JSX.Element => (
  <details>
    <summary>Message or block someone on another instance</summary>
    <Form
      inline
      submit="Open conversation"
      wording={NO_SUCH_USER}
      onSubmit={(form) => messageByHandle(form.text('handle').trim())}
    >
      <Field label="Write to name@host" name="handle" />
    </Form>
    <Form
      inline
      submit="Block everywhere"
      onSubmit={(form) => home.api.blockHandle({ handle: form.text('handle').trim() })}
    >
      <Field label="Block name@host" name="handle" />
    </Form>
  </details>
);

/** A block is on every instance, and is listed once. */
function entriesWith(status: string): JSX.Element[] {
  const { relationships, blocked_handles = [] } = state();
  const entries = fromAll(({ host = '', client, Acquaintance }) =>
    (client.state?.relationships ?? [])
      .filter((each) => each.status === status && !(host && status === 'BLOCKED'))
      .map((each) => (
        <Contained key={`${host} ${each.user.id}`} host={host}>
          <Acquaintance {...each} />
        </Contained>
      )),
  );
  const unmet = blocked_handles.filter(
    (handle) =>
      status === 'BLOCKED' &&
      !relationships.some((each) => each.status === status && each.user.handle === handle),
  );
  return [
    ...entries,
    ...unmet.map((handle) => (
      <li key={handle} class="entry">
        <span class="grow">@{handle}</span>
        <Action onClick={() => home.api.unblockHandle({ handle })}>Unblock</Action>
      </li>
    )),
  ];
}

export function Friends(): JSX.Element {
  const { spheres, visits, user } = state();
  const ownHost = session.info?.federation;
  return (
    <Page title="Friends">
      {spheres.length === 0 && !visits && (
        <p class="card">
          Welcome! Spheres are where people gather.{' '}
          <a href="#/spheres">Find one, or start your own.</a>
        </p>
      )}
      <Form
        inline
        submit="Send request"
        wording={NO_SUCH_USER}
        onSubmit={(form) => addFriend(form.text('user'))}
      >
        <Field label="Add a friend by username" name="user" />
      </Form>
      {ownHost && (
        <>
          <p class="muted">
            For someone on another instance, type name@host. There, you are {user.username}@
            {ownHost}.
          </p>
          <Elsewhere />
        </>
      )}
      {Object.entries(HEADINGS).map(([status, heading]) => {
        const entries = entriesWith(status);
        return (
          entries.length > 0 && (
            <section key={status}>
              <h2>{heading}</h2>
              <ul>{entries}</ul>
            </section>
          )
        );
      })}
    </Page>
  );
}
