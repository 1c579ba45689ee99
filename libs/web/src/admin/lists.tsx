import type { AdminAction, AdminLogEntry, SignUpInvite } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { session } from '../store/home';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { formatMoment } from '../ui/formats';
import { Copyable } from '../ui/copying';
import { Field, Form, type Values } from '../ui/forms';
import { Paged } from '../ui/paged';

const { api } = client;

export function Codes(): JSX.Element {
  const [made, setMade] = useState<string[]>([]);
  async function create(form: Values): Promise<void> {
    const body = { uses: Number(form.text('uses')), days: Number(form.text('days')) || null };
    setMade([...made, (await api.adminCreateInvite({ body })).code]);
  }
  return (
    <>
      {session.info?.registration !== 'invite' && (
        <p class="banner">
          Sign-up codes are of use once Eludris.toml has registration = "invite".
        </p>
      )}
      <Form inline submit="Create code" done={`Made ${made.at(-1) ?? ''}`} onSubmit={create}>
        <Field label="Accounts" name="uses" type="number" value="1" />
        <Field label="Days" name="days" type="number" value="7" optional />
      </Form>
      <Paged<SignUpInvite>
        changeKey={made.length}
        empty="No code works at the moment."
        load={(limit, last) => api.adminGetInvites({ limit, after: last?.code })}
      >
        {({ code, uses_left, expires_at }, reload) => (
          <li key={code} class="entry">
            <Copyable label="Sign-up code" text={code} />
            <span class="muted">
              {uses_left} left{expires_at && `, until ${formatMoment(expires_at)}`}
            </span>
            <Action onClick={() => api.adminRevokeInvite({ code }).then(reload)}>Revoke</Action>
          </li>
        )}
      </Paged>
    </>
  );
}

const DEEDS: Record<AdminAction, string> = {
  USER_CREATE: 'created',
  USER_DISABLE: 'disabled',
  USER_ENABLE: 'enabled',
  USER_ERASE: 'erased user',
  USER_PROMOTE: 'promoted',
  USER_DEMOTE: 'demoted',
  PASSWORD_RESET: 'reset the password of',
  TWO_FACTOR_RESET: 'turned off two-factor log-in for',
  IDENTITY_LINK: 'linked a provider to',
  SPHERE_REMOVE: 'removed sphere',
  MESSAGE_REMOVE: 'removed message',
  FILE_REMOVE: 'removed file',
  REPORT_CLOSE: 'closed report',
  REPORT_FORWARD: 'passed on report',
  PEER_ALLOW: 'allowed an instance',
  PEER_BLOCK: 'blocked an instance',
  PEER_KEY_ACCEPT: 'accepted the new key of an instance',
  AWARD: 'made an award',
  VERIFICATION_APPROVE: 'verified',
  VERIFICATION_DECLINE: 'declined to verify',
  INVITE_CREATE: 'made a sign-up code',
  INVITE_REVOKE: 'revoked a sign-up code',
};

export const Log = (): JSX.Element => (
  <Paged<AdminLogEntry>
    empty="Nothing has been done yet."
    load={(limit, last) => api.adminGetLog({ limit, before: last?.id })}
  >
    {({ id, admin, action, target, target_id, note, created_at }) => (
      <li key={id} class="entry">
        <span>
          {admin ?? 'The operator'} {DEEDS[action]} {target ?? target_id} {note && `(${note})`}
          <small class="muted">{formatMoment(created_at)}</small>
        </span>
      </li>
    )}
  </Paged>
);
