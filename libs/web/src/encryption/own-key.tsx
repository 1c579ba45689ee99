/** The settings page for the user's own key. */
import { timeOfId, type OwnKeyStatus } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { pageUrl } from '../store/changes';
import { currentRoute } from '../store/routes';
import { session } from '../store/home';
import { client } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { copyText } from '../ui/copying';
import { Opens } from '../ui/dialogs';
import { saveAs } from '../ui/download';
import { formatMoment } from '../ui/formats';
import { Field, Form } from '../ui/forms';
import { QrCode } from '../ui/qr-code';
import { useWatched } from './watching';

const { encryption } = client;

interface Props {
  own: OwnKeyStatus;
  onCode: (recoveryCode: string) => void;
}

const RecoveryCode = ({ code, onDone }: { code: string; onDone: () => void }): JSX.Element => (
  <div class="card form">
    <h2>Your recovery code</h2>
    <p>
      It is shown only now. If you log out of your last device or lose it, nothing else opens your
      encrypted conversations, and nobody can make you another.
    </p>
    <code class="secret-code" aria-label="Recovery code">
      {code}
    </code>
    <div class="row">
      <Action onClick={() => copyText(code)}>Copy</Action>
      <Action
        onClick={() =>
          saveAs(
            `${session.info?.instance_name ?? 'Eludris'} encryption code.txt`,
            new Blob([`${code}\n`]),
          )
        }
      >
        Save as a file
      </Action>
      <Action class="primary" onClick={onDone}>
        I have kept it
      </Action>
    </div>
  </div>
);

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
  return sessions.some(({ id, pairing_key }) => id === sessionId && pairing_key) ? (
    <p role="status">Now open this page on a device that has your key, and pair this one there.</p>
  ) : (
    <div class="row">
      <Action class="primary" onClick={() => encryption.requestPairing()}>
        Ask another device
      </Action>
    </div>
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
            wording={{ 401: 'That password is wrong.' }}
            onSubmit={(form) =>
              encryption.startOver(form.text('password') || undefined).then(props.onCode)
            }
          >
            <p>
              Everyone is warned that your key has changed. You can read a conversation again only
              once someone in it has let you back in.
            </p>
            <Field
              label="Password"
              name="password"
              type="password"
              autocomplete="current-password"
              optional
              hint="Or unlock the Security page first"
            />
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

const Devices = ({ own: { sessions, sessionId }, onCode }: Props): JSX.Element => (
  <>
    <p>This device has your key. Turn encryption on for a conversation with the lock above it.</p>
    <h2>Sessions</h2>
    <ul>
      {sessions.toReversed().map(({ id, client: name, platform, trusted, pairing_key }) => (
        <li key={id} class="entry">
          <span class="grow">
            <bdi>{name}</bdi> on <bdi>{platform}</bdi>
            <small class="muted">Since {formatMoment(timeOfId(id))}</small>
          </span>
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
      <Action
        confirm="You get a new key and recovery code, and must pair your other devices again. The lost one keeps what it could read so far. End its session too, under Security."
        onClick={() => encryption.renew().then(onCode)}
      >
        I lost a device
      </Action>
    </div>
  </>
);

export function OwnKey(): JSX.Element {
  // Not by `encryption.status` alone, which would put someone who only looks among those who use it.
  const { value: own, error } = useWatched(async () => {
    const isUnused =
      !encryption.isInUse && (await client.api.getOwnKeys()).generations.length === 0;
    return isUnused
      ? { state: 'none' as const, awaitsCode: false, sessionId: 0, sessions: [] }
      : encryption.status();
  }, undefined);
  const [code, setCode] = useState<string>();
  if (code) return <RecoveryCode code={code} onDone={() => setCode(undefined)} />;
  if (!own) return <Problem error={error} />;
  const View = { none: SetUp, untrusted: GetKey, trusted: Devices }[own.state];
  return <View own={own} onCode={setCode} />;
}
