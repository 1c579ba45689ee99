import type { Invite, Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { shareable, route } from '../store/routes';
import { client, instanceInfo } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Copyable } from '../ui/copying';
import { formatMoment } from '../ui/formats';
import { Field, Form, type Values } from '../ui/forms';

/** The part after the code stays in the browser, as all that follows a `#` does. */
async function linksTo({
  id,
  encrypted,
}: Sphere): Promise<(Invite & { link: string; admits: boolean })[]> {
  const links = (await client.api.getInvites({ sphere: id })).map(async (invite) => {
    const secret = encrypted && (await client.encryption.inviteSecret(id, invite.code));
    return {
      ...invite,
      link: shareable(route('invite', invite.code, ...(secret ? [secret] : []))),
      admits: !encrypted || !!secret,
    };
  });
  return Promise.all(links);
}

export function Invites({ sphere }: { sphere: Sphere }): JSX.Element {
  const { value: invites, error, reload } = useLoaded(() => linksTo(sphere), sphere.id);
  const info = instanceInfo();
  const create = (form: Values) => {
    const body = {
      expires_in: Number(form.text('expires_in')) || undefined,
      max_uses: Number(form.text('max_uses')) || undefined,
    };
    return client.api.createInvite({ sphere: sphere.id, body }).then(reload);
  };
  return (
    <>
      {info?.registration !== 'open' && !info?.members_invite && (
        <p class="muted">
          A link works for people who have an account
          {info?.federation ? ', here or on another instance' : ' here'}. It lets nobody sign up.
        </p>
      )}
      {sphere.encrypted && (
        <p class="muted">
          Whoever has an admin's link can read everything here. Send it only where it is encrypted
          too.
        </p>
      )}
      <Form inline submit="Create link" done=" " onSubmit={create}>
        <Field
          label="Lasts"
          name="expires_in"
          choices={[
            [604_800, 'A week'],
            [86_400, 'A day'],
            [0, 'For ever'],
          ]}
        />
        <Field
          label="Uses"
          name="max_uses"
          choices={[
            [0, 'Any number'],
            [1, 'One'],
            [10, 'Ten'],
          ]}
        />
      </Form>
      <Problem error={error} />
      <ul>
        {invites?.map(({ code, link, admits, uses_left, expires_at }) => (
          <li key={code} class="entry">
            <Copyable label="Invite link" text={link} />
            <Action onClick={() => client.api.deleteInvite({ code }).then(reload)}>Revoke</Action>
            <small class="muted whole">
              {expires_at ? `Until ${formatMoment(expires_at)}` : 'For ever'}
              {uses_left && `, for ${uses_left} more`}
              {!admits && '. An admin must then let them read'}
            </small>
          </li>
        ))}
      </ul>
    </>
  );
}
