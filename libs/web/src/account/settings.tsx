import type { StatusType } from '@eludris/client';
import type { JSX } from 'preact';
import { client, state, upload } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form, type Values } from '../ui/forms';
import { Page } from '../ui/pieces';

const WRONG_PASSWORD = { 401: 'That password is wrong.' };

async function saveProfile(form: Values): Promise<void> {
  const picture = form.file('avatar');
  const avatar = picture && (await upload(picture, { bucket: 'avatars' })).id;
  const [display_name, status, bio] = ['display_name', 'status', 'bio'].map((name) =>
    form.orNull(name),
  );
  await client.api.editProfile({
    body: {
      display_name,
      status,
      bio,
      avatar,
      status_type: form.text('status_type') as StatusType,
    },
  });
}

function saveAccount(form: Values): Promise<unknown> {
  const { username, email } = state().user;
  const ifNew = (name: string, old?: string) => (form.text(name) === old ? null : form.text(name));
  const body = {
    password: form.text('password'),
    username: ifNew('username', username),
    email: ifNew('email', email),
    new_password: ifNew('new_password', ''),
  };
  return client.api.editAccount({ body });
}

export function Settings(): JSX.Element {
  const { user, settings } = state();
  return (
    <Page title="Your settings">
      <h2>Profile</h2>
      <Form submit="Save profile" done="Saved" onSubmit={saveProfile}>
        <Field label="Display name" name="display_name" value={user.display_name} optional />
        <Field label="Avatar" name="avatar" type="file" optional />
        <Field
          label="Shown as"
          name="status_type"
          value={user.status.type}
          choices={[
            ['ONLINE', 'Online'],
            ['IDLE', 'Idle'],
            ['BUSY', 'Busy'],
            ['OFFLINE', 'Invisible'],
          ]}
        />
        <Field label="Status" name="status" value={user.status.text} optional />
        <Field label="About you" name="bio" type="textarea" value={user.bio} optional />
      </Form>

      <h2>Appearance</h2>
      <div class="row">
        {['System', 'Light', 'Dark'].map((name) => (
          <Action
            key={name}
            pressed={(settings.theme ?? 'system') === name.toLowerCase()}
            onClick={() => client.api.editSettings({ body: { theme: name.toLowerCase() } })}
          >
            {name}
          </Action>
        ))}
      </div>

      <h2>Who may send you DMs</h2>
      <div class="row">
        {(['EVERYONE', 'FRIENDS'] as const).map((dm_policy) => (
          <Action
            key={dm_policy}
            pressed={user.dm_policy === dm_policy}
            onClick={() => client.api.editProfile({ body: { dm_policy } })}
          >
            {dm_policy === 'FRIENDS' ? 'Friends only' : 'Everyone'}
          </Action>
        ))}
      </div>

      <h2>Account</h2>
      <Form submit="Save account" done="Saved" wording={WRONG_PASSWORD} onSubmit={saveAccount}>
        <Field label="Username" name="username" value={user.username} />
        <Field label="E-mail" name="email" type="email" value={user.email} />
        <Field
          label="New password"
          name="new_password"
          type="password"
          autocomplete="new-password"
          optional
          hint="This logs your other devices out"
        />
        <Field
          label="Current password"
          name="password"
          type="password"
          autocomplete="current-password"
        />
      </Form>

      <h2>Leaving</h2>
      <div class="row">
        <Action onClick={() => client.api.logOut()}>Log out</Action>
        <Opens title="Delete account" class="danger">
          {() => (
            <Form
              submit="Delete for good"
              wording={WRONG_PASSWORD}
              onSubmit={(form) =>
                client.api.deleteAccount({ body: { password: form.text('password') } })
              }
            >
              <p>
                Your messages stay, without your name. Spheres that you own pass to their
                longest-standing member.
              </p>
              <Field
                label="Password"
                name="password"
                type="password"
                autocomplete="current-password"
              />
            </Form>
          )}
        </Opens>
      </div>
    </Page>
  );
}
