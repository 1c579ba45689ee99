import type { InstanceInfo, SignInProof } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { DEAD_INVITE, InviteHeading } from '../spheres/invited';
import { changed } from '../store/changes';
import { currentRoute } from '../store/routes';
import { DEVICE, enter, isAboutCode, logIn, session } from '../store/home';
import { client } from '../store/session';
import { Problem, useLoaded } from '../ui/actions';
import { Field, Form, type Values } from '../ui/forms';
import { ProviderButton, providers, takesPasswords } from './provider-buttons';

/** The code in a link that makes the first admin. It also lets them sign up. */
const claimCode = (): string | undefined =>
  currentRoute()[0] === 'claim' ? currentRoute()[1] : undefined;

const inviteCode = (): string | undefined =>
  currentRoute()[0] === 'invite' ? currentRoute()[1] : undefined;

/** A code from the address that lets them sign up, so that none is asked for. */
const admittingCode = ({ members_invite }: InstanceInfo): string | undefined =>
  claimCode() ?? (members_invite && session.invite?.code);

const CodeField = (): JSX.Element => (
  <Field
    label="Two-factor code"
    name="code"
    autocomplete="one-time-code"
    hint="From your authenticator app, or a recovery code"
  />
);

function LogIn(): JSX.Element {
  const [needsCode, setNeedsCode] = useState(false);
  const submit = (form: Values) =>
    logIn(form.text('identifier'), form.text('password'), form.orNull('code')).catch(
      (error: unknown) => {
        if (isAboutCode(error)) setNeedsCode(true);
        throw error;
      },
    );
  return (
    <Form
      submit="Log in"
      wording={{
        401: 'That password is wrong, or no account has that address.',
        404: 'No account has that name.',
      }}
      onSubmit={submit}
    >
      <Field label="Username or e-mail" name="identifier" autocomplete="username" />
      <Field label="Password" name="password" type="password" autocomplete="current-password" />
      {needsCode && <CodeField />}
    </Form>
  );
}

/** What is left to ask of someone whom a provider has vouched for. */
function AfterProvider({
  proven: { proof, has_account, username },
}: {
  proven: SignInProof;
}): JSX.Element {
  const submit = async (form: Values) =>
    enter(
      await client.api.createProvenSession({
        body: { proof, code: form.orNull('code'), username: form.orNull('username'), ...DEVICE },
      }),
    );
  return (
    <>
      <Form submit={has_account ? 'Log in' : 'Create account'} onSubmit={submit}>
        {has_account ? (
          <CodeField />
        ) : (
          <Field
            label="Username"
            name="username"
            value={username}
            hint="If you have an account here already, log in to that instead, and link it in your settings"
          />
        )}
      </Form>
      <a href={location.pathname}>Start again</a>
    </>
  );
}

const SignUp = ({ info }: { info: InstanceInfo }): JSX.Element => (
  <Form
    submit="Create account"
    onSubmit={async (form) => {
      const body = {
        username: form.text('username'),
        email: form.text('email'),
        password: form.text('password'),
        invite: admittingCode(info) ?? form.orNull('invite'),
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
    {info.registration === 'invite' && !admittingCode(info) && (
      <Field label="Invite code" name="invite" hint="From whoever runs this instance" />
    )}
  </Form>
);

function Reset({ info, onDone }: { info: InstanceInfo; onDone: () => void }): JSX.Element {
  const [email, setEmail] = useState<string>();
  if (!info.email_address)
    return <p>This instance sends no mail. Ask whoever runs it for a new password.</p>;
  if (email === undefined) {
    return (
      <Form
        key="ask"
        submit="Send a code"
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
        await logIn(email, password).catch((error: unknown) => {
          if (!isAboutCode(error)) throw error;
          session.notice = 'Your password is set. Log in with it and your two-factor code.';
          onDone();
        });
      }}
    >
      <Field
        label="Code"
        name="code"
        autocomplete="one-time-code"
        hint={`If ${email} has an account with a password, we sent it there`}
      />
      <Field label="New password" name="password" type="password" autocomplete="new-password" />
      <p class="muted">
        This logs all your devices out. A password does not open encrypted conversations: for those,
        log in again on a device that had your key, or use your recovery code.
      </p>
    </Form>
  );
}

function WaysIn({ info }: { info: InstanceInfo }): JSX.Element {
  const maySignUp = info.registration !== 'closed' || claimCode();
  const [view, setView] = useState<'Log in' | 'Sign up' | 'Forgot password'>(
    maySignUp && (claimCode() || inviteCode() || session.isFresh) ? 'Sign up' : 'Log in',
  );
  const others = (['Log in', 'Sign up', 'Forgot password'] as const).filter(
    (each) => takesPasswords() && each !== view && (each !== 'Sign up' || maySignUp),
  );
  return (
    <>
      {providers().length > 0 && (
        <div class="form">
          {providers().map(({ id, name }) => (
            <ProviderButton
              key={id}
              id={id}
              purpose="log in"
            >{`Continue with ${name}`}</ProviderButton>
          ))}
        </div>
      )}
      {takesPasswords() &&
        (view === 'Log in' ? (
          <LogIn />
        ) : view === 'Sign up' ? (
          <SignUp info={info} />
        ) : (
          <Reset
            info={info}
            onDone={() => {
              setView('Log in');
              changed();
            }}
          />
        ))}
      <div class="row">
        {others.map((each) => (
          <button key={each} type="button" class="link" onClick={() => setView(each)}>
            {each}
          </button>
        ))}
        {info.lobby && <a href="#/lobby">Visit the lobby</a>}
      </div>
    </>
  );
}

/** Leaves the address alone, so that an invite link is still there after logging in. */
export function Welcome({ info }: { info: InstanceInfo }): JSX.Element {
  const code = inviteCode();
  const { value: sphere, error } = useLoaded(
    async () => (code ? client.api.getInvite({ code }) : undefined),
    code,
  );
  session.invite = code && sphere ? { code, sphere } : undefined;
  const notice = session.notice ?? (claimCode() && 'Sign up or log in, to become the first admin.');
  return (
    <main class="welcome">
      <div class="card">
        {sphere ? (
          <InviteHeading sphere={sphere} />
        ) : (
          <>
            <h1>{info.instance_name}</h1>
            <p class="muted">{info.description ?? 'A place to talk that is all your own.'}</p>
          </>
        )}
        <Problem error={error} wording={{ ...DEAD_INVITE, 401: 'Log in to see this sphere.' }} />
        {notice && (
          <p class="banner" role="status">
            {notice}
          </p>
        )}
        {session.proof ? (
          <AfterProvider proven={session.proof} />
        ) : (
          <WaysIn key={code} info={info} />
        )}
      </div>
    </main>
  );
}
