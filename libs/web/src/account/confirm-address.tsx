import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mayEndSessions } from '../chat/sealing';
import { leave, session } from '../store/home';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { formatMoment } from '../ui/formats';
import { Field, Form, type Values } from '../ui/forms';

const WRONG_PASSWORD = { 401: 'That password is wrong.' };

const confirm = (form: Values) => client.api.verifyAccount({ code: form.text('code') });

function SendAgain(): JSX.Element {
  const [isSent, setSent] = useState(false);
  return (
    <span>
      <Action
        class="link"
        onClick={() => client.api.resendVerification().then(() => setSent(true))}
      >
        Send again
      </Action>{' '}
      <span role="status" class="muted">
        {isSent && 'Sent'}
      </span>
    </span>
  );
}

const PasswordField = (): JSX.Element => (
  <Field label="Password" name="password" type="password" autocomplete="current-password" />
);

const Code = (): JSX.Element => (
  <Form submit="Confirm" onSubmit={confirm}>
    <Field label="Code" name="code" autocomplete="one-time-code" hint="Six digits" />
  </Form>
);

const Correction = ({ onDone }: { onDone: () => void }): JSX.Element => (
  <Form
    submit="Send a code there"
    wording={WRONG_PASSWORD}
    onSubmit={(form) =>
      client.api
        .editAccount({ body: { email: form.text('email'), password: form.text('password') } })
        .then(onDone)
    }
  >
    <Field label="E-mail" name="email" type="email" value={state().user.email} />
    <PasswordField />
  </Form>
);

const Deletion = (): JSX.Element => (
  <Form
    submit="Delete my account"
    wording={WRONG_PASSWORD}
    onSubmit={(form) =>
      leave(() => client.api.deleteAccount({ body: { password: form.text('password') } }))
    }
  >
    <PasswordField />
  </Form>
);

const VIEWS = ['Enter the code', 'Correct the address', 'Delete the account'] as const;

/** All that a new account sees. It leaves the page's address alone, so that an invite link still works after it. */
export function ConfirmAddress({ deadline }: { deadline: number }): JSX.Element {
  const [view, setView] = useState<(typeof VIEWS)[number]>('Enter the code');
  return (
    <main class="welcome">
      <div class="card">
        <h1>
          Confirm your <span style={{ whiteSpace: 'nowrap' }}>e-mail</span>
        </h1>
        <p>
          {session.info?.instance_name} has sent a code to{' '}
          <strong>
            <bdi>{state().user.email}</bdi>
          </strong>
          .
        </p>
        <p class="muted">Without it, the account is deleted on {formatMoment(deadline)}.</p>
        {view === 'Enter the code' ? (
          <Code />
        ) : view === 'Correct the address' ? (
          <Correction onDone={() => setView('Enter the code')} />
        ) : (
          <Deletion />
        )}
        <div class="row">
          {view === 'Enter the code' && <SendAgain />}
          {VIEWS.filter((each) => each !== view).map((each) => (
            <button key={each} type="button" class="link" onClick={() => setView(each)}>
              {each}
            </button>
          ))}
          <Action
            class="link"
            onClick={async () =>
              (await mayEndSessions('this', 'Log out')) && leave(() => client.api.logOut())
            }
          >
            Log out
          </Action>
        </div>
      </div>
    </main>
  );
}

/** For a member who has changed their address, and can go on meanwhile. */
export const ConfirmBanner = (): JSX.Element => (
  <div class="banner">
    <Form inline submit="Confirm" onSubmit={confirm}>
      <Field
        label="Confirm your e-mail with the code that we sent"
        name="code"
        autocomplete="one-time-code"
      />
      <SendAgain />
    </Form>
  </div>
);
