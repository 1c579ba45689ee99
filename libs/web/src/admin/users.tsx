import { formatBytes, isAdmin, type AdminUser, type Id, type Upload } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { UploadEntry } from '../account/data';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { formatMoment } from '../ui/formats';
import { Check, Field, Form } from '../ui/forms';
import { Paged } from '../ui/paged';
import { Avatar } from '../ui/pieces';

const { api } = client;

export const FilesOf = ({ userId, name }: { userId: Id; name: string }): JSX.Element => (
  <Opens title={`Files of ${name}`} label="Files">
    {() => (
      <Paged<Upload>
        empty="There are none."
        load={(limit, last) => api.adminGetUploads({ userId, limit, before: last?.id })}
      >
        {(file, reload) => (
          <UploadEntry key={file.id} file={file}>
            <Action
              confirm="Remove this file for good?"
              onClick={() => api.adminRemoveFile({ file: file.id }).then(reload)}
            >
              Remove
            </Action>
          </UploadEntry>
        )}
      </Paged>
    )}
  </Opens>
);

export const Erase = ({
  user,
  name,
  onDone,
}: {
  user: Id;
  name: string;
  onDone: () => void;
}): JSX.Element => (
  <Opens title={`Erase ${name}`} label="Erase" class="danger">
    {(close) => (
      <Form
        submit="Erase for good"
        onSubmit={(form) =>
          api
            .adminEraseUser({ user, with_content: form.text('content') !== '' })
            .then(close)
            .then(onDone)
        }
      >
        <p>This erases their account and their bots, and cannot be undone.</p>
        <Check label="Also remove their messages, emojis and uploads" name="content" />
      </Form>
    )}
  </Opens>
);

function UserTools({ entry, reload }: { entry: AdminUser; reload: () => void }): JSX.Element {
  const { id: user, username, bot } = entry.user;
  const isOne = isAdmin(entry.user);
  return (
    <div class="row">
      <FilesOf userId={user} name={username} />
      {!bot && (
        <Action
          confirm={isOne ? `Take admin rights from ${username}?` : `Make ${username} an admin?`}
          class=""
          onClick={() => api[isOne ? 'adminDemoteUser' : 'adminPromoteUser']({ user }).then(reload)}
        >
          {isOne ? 'Demote' : 'Make admin'}
        </Action>
      )}
      {user !== state().user.id && (
        <>
          <Action
            onClick={() =>
              api[entry.disabled ? 'adminEnableUser' : 'adminDisableUser']({ user }).then(reload)
            }
          >
            {entry.disabled ? 'Enable' : 'Disable'}
          </Action>
          <Action
            confirm={`Let ${username} log in without a second factor?`}
            onClick={() => api.adminResetTwoFactor({ user })}
          >
            Reset two-factor
          </Action>
          <Erase user={user} name={username} onDone={reload} />
        </>
      )}
    </div>
  );
}

export function Users(): JSX.Element {
  const [query, setQuery] = useState('');
  return (
    <>
      <Form inline submit="Find" done=" " onSubmit={(form) => setQuery(form.text('query'))}>
        <Field label="Username, e-mail or ID" name="query" type="search" optional />
      </Form>
      <Paged<AdminUser>
        key={query}
        empty="None found."
        load={(limit, last) => api.adminGetUsers({ query, limit, before: last?.user.id })}
      >
        {(entry, reload) => {
          const { user, email, disabled, verified, created_at, stored_bytes } = entry;
          const tags = [
            isAdmin(user) && 'admin',
            user.bot && 'bot',
            disabled && 'disabled',
            !verified && 'unverified',
          ];
          return (
            <li key={user.id} class="entry">
              <Avatar user={user} />
              <span class="grow">
                {user.username} {tags.map((tag) => tag && <span class="tag">{tag}</span>)}
                <small class="muted">
                  <bdi>{email ?? 'No address'}</bdi> · {formatMoment(created_at)} ·{' '}
                  {formatBytes(stored_bytes)}
                </small>
              </span>
              <Opens title={`Manage ${user.username}`} label="Manage">
                {() => <UserTools entry={entry} reload={reload} />}
              </Opens>
            </li>
          );
        }}
      </Paged>
    </>
  );
}
