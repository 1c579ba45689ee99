import type { AccountSecurity } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { mayEndSessions } from '../chat/sealing';
import { leave, session } from '../store/home';
import { client, state } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form, type Values } from '../ui/forms';
import { ProviderButton, providers, takesPasswords } from './provider-buttons';
import { SessionName } from './session-name';
import { TwoFactor } from './two-factor';

export interface SecurityProps {
  security: AccountSecurity;
  reload: () => void;
}

const Confirm = ({ security, reload }: SecurityProps): JSX.Element => (
  <div class="card">
    <h2>To change anything here, show that it is you</h2>
    {security.has_password && (
      <Form
        inline
        submit="Unlock"
        wording={{ 401: 'That password is wrong.' }}
        onSubmit={(form) =>
          client.api.confirmSession({ body: { password: form.text('password') } }).then(reload)
        }
      >
        <Field
          label="Current password"
          name="password"
          type="password"
          autocomplete="current-password"
        />
      </Form>
    )}
    <div class="row">
      {providers()
        .filter(({ id }) => security.providers.includes(id))
        .map(({ id, name }) => (
          <ProviderButton
            key={id}
            id={id}
            purpose="confirm"
          >{`Unlock with ${name}`}</ProviderButton>
        ))}
    </div>
  </div>
);

function Sessions({ security }: SecurityProps): JSX.Element {
  const { value: sessions, error, reload } = useLoaded(() => client.api.getSessions(), security);
  return (
    <>
      <Problem error={error} />
      <ul>
        {sessions?.toReversed().map(({ id, ...rest }) => (
          <li key={id} class="entry">
            <SessionName session={{ id, ...rest }} />
            {id === security.session_id ? (
              <span class="tag">this one</span>
            ) : (
              <Action
                onClick={async () =>
                  (await mayEndSessions(id, 'End session')) &&
                  client.api.deleteSession({ sessionId: id, body: {} }).then(reload)
                }
              >
                End session
              </Action>
            )}
          </li>
        ))}
      </ul>
    </>
  );
}

const Links = ({ security, reload }: SecurityProps): JSX.Element => (
  <ul>
    {providers().map(({ id, name }) => (
      <li key={id} class="entry">
        <span class="grow">{name}</span>
        {security.providers.includes(id) ? (
          <Action
            onClick={() => client.api.unlinkIdentity({ provider: id, body: {} }).then(reload)}
          >
            Unlink {name}
          </Action>
        ) : (
          <ProviderButton id={id} purpose="link">{`Link ${name}`}</ProviderButton>
        )}
      </li>
    ))}
  </ul>
);

async function saveAccount(form: Values): Promise<unknown> {
  if (form.text('new_password') && !(await mayEndSessions('others', 'Change the password')))
    throw new Error('Nothing was saved.');
  const { username, email = '' } = state().user;
  const ifNew = (name: string, old: string) => (form.text(name) === old ? null : form.text(name));
  return client.api.editAccount({
    body: {
      username: ifNew('username', username),
      email: ifNew('email', email),
      new_password: ifNew('new_password', ''),
    },
  });
}

function Account({ reload }: SecurityProps): JSX.Element {
  const { username, email } = state().user;
  return (
    <Form submit="Save account" done="Saved" onSubmit={(form) => saveAccount(form).then(reload)}>
      <Field label="Username" name="username" value={username} />
      <Field label="E-mail" name="email" type="email" value={email} optional={!email} />
      {takesPasswords() && (
        <Field
          label="New password"
          name="new_password"
          type="password"
          autocomplete="new-password"
          optional
          hint="This logs your other devices out"
        />
      )}
    </Form>
  );
}

export function Security(): JSX.Element {
  const {
    value: security,
    error,
    reload,
  } = useLoaded(() => client.api.getAccountSecurity(), undefined);
  const until = security?.confirmed_until;
  useEffect(() => {
    // The floor is for a clock that is ahead of the server's.
    const timer = until ? setTimeout(reload, Math.max(until - Date.now(), 10_000)) : undefined;
    return () => clearTimeout(timer);
  }, [security]);
  // What a provider's answer has left to say is said here, once.
  useEffect(() => () => void (session.notice = undefined), []);
  if (!security) return <Problem error={error} />;
  const props = { security, reload };
  return (
    <>
      <Problem error={session.notice && new Error(session.notice)} />
      {!until && <Confirm {...props} />}
      <fieldset disabled={!until}>
        <h2>Sessions</h2>
        <Sessions {...props} />
        <h2>Two-factor log-in</h2>
        <TwoFactor {...props} />
        {providers().length > 0 && <h2>Other ways to log in</h2>}
        <Links {...props} />
        <h2>Account</h2>
        <Account {...props} />
        <Opens title="Delete account" class="danger">
          {() => (
            <Form
              submit="Delete for good"
              onSubmit={() => leave(() => client.api.deleteAccount({ body: {} }))}
            >
              <p>
                Your messages stay, without your name. Spheres that you own pass to their
                longest-standing member.
              </p>
            </Form>
          )}
        </Opens>
      </fieldset>
    </>
  );
}
