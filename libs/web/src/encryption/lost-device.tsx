/** The two steps after losing a device: ending its session, and replacing the key that it has. */
import type { JSX } from 'preact';
import { SessionName } from '../account/session-name';
import { client } from '../store/session';
import { Field, Form, type Values } from '../ui/forms';

export const WRONG_PASSWORD = { 401: 'That password is wrong.' };

export const PasswordField = ({ hint }: { hint: string }): JSX.Element => (
  <Field
    label="Password"
    name="password"
    type="password"
    autocomplete="current-password"
    optional
    hint={hint}
  />
);

export function LostDevice({
  others,
  onCode,
}: {
  others: Parameters<typeof SessionName>[0]['session'][];
  onCode: () => void;
}): JSX.Element {
  // Sessions first, so that a wrong password changes nothing.
  async function replace(form: Values): Promise<void> {
    const body = { password: form.text('password') || undefined };
    for (const { id } of await client.api.getSessions())
      if (form.all('lost').includes(String(id)))
        await client.api.deleteSession({ sessionId: id, body });
    await client.encryption.renew();
    onCode();
  }
  return (
    <Form submit="Make a new key" wording={WRONG_PASSWORD} onSubmit={replace}>
      <p>
        You get a new key and recovery code, and must pair your other devices again. The lost one
        keeps what it could read so far.
      </p>
      {others.length > 0 && (
        <>
          <h3>Tick its session, to end that too</h3>
          {others.map((session) => (
            <label key={session.id} class="check">
              <input type="checkbox" name="lost" value={session.id} />
              <SessionName session={session} />
            </label>
          ))}
          <PasswordField hint="To end a session. Or unlock the Security page first" />
        </>
      )}
    </Form>
  );
}
