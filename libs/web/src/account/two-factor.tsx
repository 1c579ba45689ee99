import type { TwoFactorSecret } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mayEndSessions } from '../chat/sealing';
import { session } from '../store/home';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { saveAs } from '../ui/download';
import { Copyable } from '../ui/copying';
import { Field, Form } from '../ui/forms';
import { QrCode } from '../ui/qr-code';
import type { SecurityProps } from './security';

const CodeForm = ({
  submit,
  onCode,
}: {
  submit: string;
  onCode: (code: string) => Promise<unknown>;
}): JSX.Element => (
  <Form inline submit={submit} onSubmit={(form) => onCode(form.text('code'))}>
    <Field label="Two-factor code" name="code" autocomplete="one-time-code" />
  </Form>
);

const RecoveryCodes = ({ codes }: { codes: string[] }): JSX.Element => (
  <div class="card form">
    <p>
      Each of these logs you in once if you lose the app. Keep them safe, as they are shown only
      now.
    </p>
    <ul class="grid" aria-label="Recovery codes">
      {codes.map((code) => (
        <li key={code}>
          <code>{code}</code>
        </li>
      ))}
    </ul>
    <Action
      onClick={() =>
        saveAs(
          `${session.info?.instance_name ?? 'Eludris'} recovery codes.txt`,
          new Blob([`${codes.join('\n')}\n`]),
        )
      }
    >
      Save as a file
    </Action>
  </div>
);

export function TwoFactor({ security, reload }: SecurityProps): JSX.Element {
  const [offer, setOffer] = useState<TwoFactorSecret>();
  const [codes, setCodes] = useState<string[]>();
  function show(reply?: { recovery_codes: string[] }): void {
    setOffer(undefined);
    setCodes(reply?.recovery_codes);
    reload();
  }

  if (offer) {
    return (
      <div class="form">
        <p>
          Scan this with an authenticator app, and enter the code that it shows. Your other devices
          are then logged out.
        </p>
        <QrCode text={offer.uri} />
        <div class="entry">
          Or type in <Copyable label="Secret" text={offer.secret} />
        </div>
        <CodeForm
          submit="Turn on"
          onCode={(code) => client.api.enableTwoFactor({ body: { code } }).then(show)}
        />
      </div>
    );
  }
  if (!security.two_factor) {
    return (
      <div class="row">
        <Action
          onClick={async () =>
            (await mayEndSessions('others', 'Set it up')) &&
            client.api.startTwoFactor({ body: {} }).then(setOffer)
          }
        >
          Set up two-factor log-in
        </Action>
      </div>
    );
  }
  return (
    <>
      <div class="entry">
        <span class="grow">On, with {security.recovery_codes_left} recovery codes left</span>
        <Opens title="New recovery codes">
          {(close) => (
            <CodeForm
              submit="Replace them"
              onCode={(code) =>
                client.api.replaceRecoveryCodes({ body: { code } }).then(show).then(close)
              }
            />
          )}
        </Opens>
        <Opens title="Turn off two-factor log-in" label="Turn off" class="danger">
          {() => (
            <CodeForm
              submit="Turn it off"
              onCode={(code) => client.api.disableTwoFactor({ body: { code } }).then(() => show())}
            />
          )}
        </Opens>
      </div>
      {codes && <RecoveryCodes codes={codes} />}
    </>
  );
}
