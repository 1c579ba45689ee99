/** Applying for verification, for a sphere or a bot. */
import { EludrisError, type Application, type Id, type Sphere } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { route, shareable } from '../store/routes';
import { client } from '../store/session';
import { Action, Problem, useEventCount, useLoaded } from '../ui/actions';
import { Copyable } from '../ui/copying';
import { Field, Form, type Values } from '../ui/forms';

const { api } = client;
const STATES = {
  PENDING: "The instance's admins have not decided yet.",
  APPROVED: 'Verified.',
  DECLINED: 'The admins have declined.',
};

function Verification({
  load,
  apply,
  withdraw,
  children,
}: {
  load: () => Promise<Application>;
  apply: (form: Values) => unknown;
  withdraw: () => unknown;
  children?: ComponentChildren;
}): JSX.Element {
  const { value, error } = useLoaded(load, useEventCount('APPLICATION_UPDATE'));
  const isNone = error instanceof EludrisError && error.status === 404;
  return (
    <>
      {value && (
        <p class="card">
          {STATES[value.status]} <bdi>{value.reason}</bdi>
        </p>
      )}
      {isNone || value?.status === 'DECLINED' ? (
        <Form submit="Apply" wording={{ 409: 'That namespace is taken.' }} onSubmit={apply}>
          {children}
          <Field label="Why should it be verified?" name="note" type="textarea" optional />
        </Form>
      ) : (
        <div class="row spaced">
          <Problem error={error} />
          {value && (
            <Action confirm="Withdraw it? The admins would have to decide anew." onClick={withdraw}>
              Withdraw
            </Action>
          )}
        </div>
      )}
    </>
  );
}

export const SphereVerification = ({
  sphere: { id: sphere, namespace },
}: {
  sphere: Sphere;
}): JSX.Element => (
  <>
    <p class="muted">
      A verified sphere has a badge and a permanent link, and comes first among the public ones. It
      must stay public.
    </p>
    {namespace && (
      <div class="entry">
        <Copyable label="Permanent link" text={shareable(route('invite', namespace))} />
      </div>
    )}
    <Verification
      load={() => api.getSphereApplication({ sphere })}
      apply={(form) =>
        api.applyForSphere({
          sphere,
          body: { namespace: form.text('namespace'), note: form.orNull('note') },
        })
      }
      withdraw={() => api.withdrawForSphere({ sphere })}
    >
      <Field label="Namespace" name="namespace" hint="The end of its link, such as garden." />
    </Verification>
  </>
);

export const BotVerification = ({ botId }: { botId: Id }): JSX.Element => (
  <Verification
    load={() => api.getBotApplication({ botId })}
    apply={(form) => api.applyForBot({ botId, body: { note: form.orNull('note') } })}
    withdraw={() => api.withdrawForBot({ botId })}
  />
);
