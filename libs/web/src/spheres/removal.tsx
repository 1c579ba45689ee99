import type { Id, Sphere } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { client } from '../store/session';
import { Field, Form, type Values } from '../ui/forms';
import { lazy } from '../ui/lazy';
import { SPANS } from './sanctions';

const AdminLinks = lazy(async () => (await import('../encryption')).AdminLinks);

interface Props {
  sphere: Sphere;
  userId: Id;
}

/** Links are revoked first, as the dialog goes with the member and could not show a failure. */
function RemovalForm(
  props: Props & { submit: string; remove: (form: Values) => unknown; children: ComponentChildren },
): JSX.Element {
  const { sphere, userId, submit, remove, children } = props;
  const draw = (offer?: ComponentChildren, revokeIfTicked?: (form: Values) => Promise<void>) => (
    <Form
      submit={submit}
      onSubmit={async (form) => {
        await revokeIfTicked?.(form);
        await remove(form);
      }}
    >
      {children}
      {offer}
    </Form>
  );
  return sphere.encrypted ? <AdminLinks {...{ sphere, userId }}>{draw}</AdminLinks> : draw();
}

export const KickForm = ({ sphere, userId }: Props): JSX.Element => (
  <RemovalForm
    {...{ sphere, userId }}
    submit="Kick"
    remove={() => client.api.deleteMember({ sphere: sphere.id, user: userId })}
  >
    <p>Their bots and webhooks go with them.</p>
  </RemovalForm>
);

export const BanForm = ({ sphere, userId }: Props): JSX.Element => (
  <RemovalForm
    {...{ sphere, userId }}
    submit="Ban them"
    remove={(form) =>
      client.api.banUser({
        sphere: sphere.id,
        user: userId,
        body: {
          reason: form.orNull('reason'),
          delete_message_seconds: Number(form.text('seconds')),
        },
      })
    }
  >
    <p>Their bots leave with them, and their webhooks fall silent.</p>
    <Field
      label="Remove their messages"
      name="seconds"
      choices={[
        [0, 'None'],
        ...SPANS.map(([seconds, span]): [number, string] => [seconds, `From the last ${span}`]),
      ]}
    />
    <Field label="Reason" name="reason" optional />
  </RemovalForm>
);
