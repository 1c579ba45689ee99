import type { InstanceInfo } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client, logIn, session } from '../store/session';
import { Action } from '../ui/actions';
import { Field, Form } from '../ui/forms';

const LogIn = (): JSX.Element => (
  <Form
    submit="Log in"
    wording={{ 401: 'That password is wrong.', 404: 'No account has that name or address.' }}
    onSubmit={(form) => logIn(form.text('identifier'), form.text('password'))}
  >
    <Field label="Username or e-mail" name="identifier" autocomplete="username" />
    <Field label="Password" name="password" type="password" autocomplete="current-password" />
  </Form>
);

const SignUp = ({ info }: { info: InstanceInfo }): JSX.Element => (
  <Form
    submit="Create account"
    onSubmit={async (form) => {
      const body = {
        username: form.text('username'),
        email: form.text('email'),
        password: form.text('password'),
        invite: form.orNull('invite'),
      };
      await client.api.signUp({ body });
      await logIn(body.username, body.password);
    }}
  >
    <Field
      label="Username"
      name="username"
      autocomplete="username"
      hint="Letters, digits, - and _"
    />
    <Field label="E-mail" name="email" type="email" autocomplete="email" />
    <Field
      label="Password"
      name="password"
      type="password"
      autocomplete="new-password"
      hint="At least 8 characters"
    />
    {info.registration === 'invite' && (
      <Field label="Invite code" name="invite" hint="From whoever runs this instance" />
    )}
  </Form>
);

function Reset({ info }: { info: InstanceInfo }): JSX.Element {
  const [email, setEmail] = useState<string>();
  if (!info.email_address)
    return <p>This instance sends no mail. Ask whoever runs it for a new password.</p>;
  if (email === undefined) {
    return (
      <Form
        key="ask"
        submit="Send a code"
        wording={{ 404: 'No account has that address.' }}
        onSubmit={(form) =>
          client.api
            .requestPasswordReset({ body: { email: form.text('email') } })
            .then(() => setEmail(form.text('email')))
        }
      >
        <Field label="E-mail" name="email" type="email" autocomplete="email" />
      </Form>
    );
  }
  return (
    <Form
      key="set"
      submit="Set password"
      onSubmit={async (form) => {
        const password = form.text('password');
        await client.api.resetPassword({
          body: { email, password, code: Number(form.text('code').replace(/\D/g, '')) },
        });
        await logIn(email, password);
      }}
    >
      <Field
        label="Code"
        name="code"
        autocomplete="one-time-code"
        hint={`We sent it to ${email}`}
      />
      <Field label="New password" name="password" type="password" autocomplete="new-password" />
    </Form>
  );
}

/** Leaves the address alone, so that an invite link is still there after logging in. */
export function Welcome({ info }: { info: InstanceInfo }): JSX.Element {
  const [view, setView] = useState<'Log in' | 'Sign up' | 'Forgot password'>('Log in');
  const others = (['Log in', 'Sign up', 'Forgot password'] as const).filter(
    (each) => each !== view && (each !== 'Sign up' || info.registration !== 'closed'),
  );
  return (
    <main class="welcome">
      <div class="card">
        <h1>{info.instance_name}</h1>
        <p class="muted">{info.description ?? 'A place to talk that is all your own.'}</p>
        {session.notice && (
          <p class="banner" role="status">
            {session.notice}
          </p>
        )}
        {view === 'Log in' ? (
          <LogIn />
        ) : view === 'Sign up' ? (
          <SignUp info={info} />
        ) : (
          <Reset info={info} />
        )}
        <div class="row">
          {others.map((each) => (
            <button key={each} type="button" class="link" onClick={() => setView(each)}>
              {each}
            </button>
          ))}
          {info.lobby && <a href="#/lobby">Visit the lobby</a>}
        </div>
      </div>
    </main>
  );
}

export const VerifyBanner = (): JSX.Element => (
  <div class="banner">
    <Form
      inline
      submit="Confirm"
      onSubmit={(form) => client.api.verifyAccount({ code: form.text('code') })}
    >
      <Field
        label="Confirm your e-mail with the code that we sent"
        name="code"
        autocomplete="one-time-code"
      />
      <Action onClick={() => client.api.resendVerification()}>Send again</Action>
    </Form>
  </div>
);
