/** The settings page for the user's own key. */
import type { OwnKeyStatus } from '@eludris/client';
import { requireSupport } from '@eludris/encryption';
import type { JSX } from 'preact';
import { SessionName } from '../account/session-name';
import { pageUrl } from '../store/changes';
import { currentRoute } from '../store/routes';
import { client } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form } from '../ui/forms';
import { QrCode } from '../ui/qr-code';
import { LostDevice, PasswordField, WRONG_PASSWORD } from './lost-device';
import { RecoveryCode } from './recovery-code';
import { useWatched } from './watching';
import { useWayBack } from './way-back';

const { encryption } = client;

interface Props {
  own: OwnKeyStatus;
  /** The status then has a new recovery code. */
  onCode: () => void;
}

const SetUp = ({ onCode }: Props): JSX.Element => (
  <>
    <p>
      With a key of your own, your DMs, groups and private spheres can be encrypted so that not even
      this instance reads them. Nothing changes until someone turns that on for one.
    </p>
    <div class="row">
      <Action class="primary" onClick={() => encryption.setUp().then(onCode)}>
        Set up encryption
      </Action>
    </div>
  </>
);

function Pairing({ own: { sessions, sessionId, awaitsCode } }: Props): JSX.Element {
  if (awaitsCode)
    return (
      <Form inline submit="Pair" onSubmit={(form) => encryption.finishPairing(form.text('code'))}>
        <Field
          label="Pairing code"
          name="code"
          value={currentRoute()[2]}
          hint="Your other device shows it"
        />
      </Form>
    );
  const hasAsked = sessions.some(({ id, pairing_key }) => id === sessionId && pairing_key);
  return (
    <>
      {hasAsked && (
        <p role="status">
          Now open this page on a device that has your key, and pair this one there.
        </p>
      )}
      <div class="row">
        <Action class={hasAsked ? '' : 'primary'} onClick={() => encryption.requestPairing()}>
          {hasAsked ? 'Ask again' : 'Ask another device'}
        </Action>
      </div>
    </>
  );
}

const GetKey = (props: Props): JSX.Element => (
  <>
    <p>
      This session is untrusted: it does not have your key, and cannot read your encrypted
      conversations.
    </p>
    <h2>From another device</h2>
    <Pairing {...props} />
    <h2>From your recovery code</h2>
    <Form inline submit="Recover" onSubmit={(form) => encryption.recover(form.text('code'))}>
      <Field label="Recovery code" name="code" />
    </Form>
    <h2>If you have neither</h2>
    <div class="row">
      <Opens title="Start over" class="danger">
        {() => (
          <Form
            submit="Make a new key"
            wording={WRONG_PASSWORD}
            onSubmit={(form) =>
              encryption.startOver(form.text('password') || undefined).then(props.onCode)
            }
          >
            <p>
              Everyone is warned that your key has changed. You can read a conversation again only
              once someone in it has let you back in.
            </p>
            <PasswordField hint="Or unlock the Security page first" />
          </Form>
        )}
      </Opens>
    </div>
  </>
);

function PairingCode({ sessionId }: { sessionId: number }): JSX.Element {
  const { value: code, error } = useLoaded(() => encryption.pair(sessionId), sessionId);
  if (!code) return <Problem error={error} />;
  return (
    <div class="form">
      <p>
        Scan or type this on the new device. Give it to nobody else: with it, that session reads all
        that you can.
      </p>
      <QrCode text={`${pageUrl()}#/settings/encryption/${code}`} />
      <code class="secret-code" aria-label="Pairing code">
        {code}
      </code>
    </div>
  );
}

function Eviction(): JSX.Element | null {
  const { value: isPersistent } = useLoaded(() => navigator.storage.persist(), undefined);
  if (isPersistent !== false) return null;
  return (
    <>
      <h2>Keep your recovery code at hand</h2>
      <p>
        This browser has not promised to keep your key: Safari, for one, deletes it after seven days
        without a visit. Installing this page as an app helps. Your recovery code always brings the
        key back.
      </p>
    </>
  );
}

function Devices({ own, onCode }: Props): JSX.Element {
  const { sessionId } = own;
  const { value: addressed } = useLoaded(
    () => client.api.getSessions(),
    own.sessions.map(({ id }) => id).join(),
  );
  const sessions = own.sessions
    .toReversed()
    .map((session) => ({ ...session, ip: addressed?.find(({ id }) => id === session.id)?.ip }));
  return (
    <>
      <p>This device has your key. Turn encryption on for a conversation with the lock above it.</p>
      <Eviction />
      <h2>Sessions</h2>
      <ul>
        {sessions.map(({ id, trusted, pairing_key, ...rest }) => (
          <li key={id} class="entry">
            <SessionName session={{ id, ...rest }} />
            <span class="tag">
              {id === sessionId ? 'this one' : trusted ? 'trusted' : 'untrusted'}
            </span>
            {pairing_key && (
              <Opens title="Pair this device" class="primary">
                {() => <PairingCode sessionId={id} />}
              </Opens>
            )}
          </li>
        ))}
      </ul>
      <p class="muted">
        End any session that you do not know, under <a href="#/settings/security">Security</a>.
      </p>
      <h2>If something is lost</h2>
      <div class="row">
        <Action
          confirm="Your present recovery code stops working."
          onClick={() => encryption.replaceRecoveryCode().then(onCode)}
        >
          I lost my recovery code
        </Action>
        <Opens title="I lost a device" class="danger">
          {() => (
            <LostDevice others={sessions.filter(({ id }) => id !== sessionId)} onCode={onCode} />
          )}
        </Opens>
      </div>
    </>
  );
}

export function OwnKey(): JSX.Element {
  // Not by `encryption.status` alone, which would put someone who only looks among those who use it.
  const {
    value: own,
    error,
    reload,
  } = useWatched(async (): Promise<OwnKeyStatus> => {
    await requireSupport();
    const isUnused =
      !encryption.isInUse && (await client.api.getOwnKeys()).generations.length === 0;
    return isUnused
      ? { state: 'none', awaitsCode: false, sessionId: 0, sessions: [] }
      : encryption.status();
  }, undefined);
  useWayBack(own);
  if (!own) return <Problem error={error} />;
  if (own.newRecoveryCode)
    return (
      <div class="card form">
        <h2>Your recovery code</h2>
        <RecoveryCode code={own.newRecoveryCode} onKept={reload} />
      </div>
    );
  const View = { none: SetUp, untrusted: GetKey, trusted: Devices }[own.state];
  return <View own={own} onCode={reload} />;
}
