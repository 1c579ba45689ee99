import type { StatusType } from '@eludris/client';
import type { JSX } from 'preact';
import { EncryptionSettings, mayEndSessions } from '../chat/sealing';
import { NotificationSettings } from '../notifications/settings';
import { Credit } from '../people/standing';
import { leave, session } from '../store/home';
import { keptNames, ownPrefix } from '../store/kept';
import { client, state, upload } from '../store/session';
import { Action } from '../ui/actions';
import { CropField, croppedPicture } from '../ui/crop';
import { Field, Form, type Values } from '../ui/forms';
import { lazy } from '../ui/lazy';
import { Avatar, Page } from '../ui/pieces';
import { Tabs, type Tab } from '../ui/tabs';
import { discardAllUploads } from '../writing/upload';
import { Bots } from './bots';

async function saveProfile(form: Values): Promise<void> {
  const picture = await croppedPicture(form, 'avatar');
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

/** What they had written and not sent leaves the browser, which someone else may use next. */
/** Here, or on a host that the user visits. */
const UNSENT = /^(@\S+ )?(draft|pending) /;

async function logOut(): Promise<void> {
  const [prefix, names] = [ownPrefix(), keptNames('').filter((name) => UNSENT.test(name))];
  await client.api.logOut();
  for (const name of names) localStorage.removeItem(prefix + name);
  await discardAllUploads(prefix);
}

function Profile(): JSX.Element {
  const { user, settings } = state();
  return (
    <>
      <Form submit="Save profile" done="Saved" onSubmit={saveProfile}>
        <Field label="Display name" name="display_name" value={user.display_name} optional />
        <CropField label="Avatar" name="avatar" current={<Avatar user={user} />} />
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

      <h2>Leaving</h2>
      <div class="row">
        <Action onClick={async () => (await mayEndSessions('this', 'Log out')) && leave(logOut)}>
          Log out
        </Action>
      </div>
    </>
  );
}

const TABS: Tab[] = [
  { name: 'Profile', View: Profile },
  { name: 'Notifications', View: NotificationSettings },
  { name: 'Security', View: lazy(async () => (await import('./security')).Security) },
  { name: 'Encryption', View: EncryptionSettings },
  { name: 'Credit', View: Credit },
  { name: 'Bots', View: Bots },
  { name: 'Data', View: lazy(async () => (await import('./data')).Data) },
];

const PLUGINS: Tab = {
  name: 'Plugins',
  View: lazy(async () => (await import('../plugins/settings')).Plugins),
};

export const Settings = ({ tab }: { tab: string }): JSX.Element => (
  <Page title="Your settings">
    <Tabs
      tabs={session.info?.web_plugins ? [...TABS, PLUGINS] : TABS}
      base="settings"
      open={tab}
      props={{}}
    />
  </Page>
);
