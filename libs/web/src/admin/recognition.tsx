/** Deciding on verification, and awarding social credit. */
import type { Application } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { typedName } from '../people/groups';
import { client } from '../store/session';
import { Action, useEventCount } from '../ui/actions';
import { confirmed } from '../ui/confirmation';
import { Opens } from '../ui/dialogs';
import { formatMoment } from '../ui/formats';
import { Field, Form, type Values } from '../ui/forms';
import { Paged } from '../ui/paged';

const { api } = client;
const STATES = { PENDING: 'Pending', APPROVED: 'Verified', DECLINED: 'Declined' };

function ApplicationCard({ application }: { application: Application }): JSX.Element {
  const { target_id: targetId, type, name, namespace, note, status, created_at } = application;
  return (
    <li class="card form report">
      <h2>
        The {type.toLowerCase()} {name}
      </h2>
      <small class="muted">
        {formatMoment(created_at)}
        {namespace && ` · namespace ${namespace}`}
      </small>
      {note && <p dir="auto">{note}</p>}
      <div class="row">
        {status !== 'APPROVED' && (
          <Action
            class="primary"
            onClick={() => api.adminDecide({ targetId, body: { approved: true } })}
          >
            Verify
          </Action>
        )}
        {status !== 'DECLINED' && (
          <Opens title={status === 'APPROVED' ? 'Revoke' : 'Decline'} dialogClass="small">
            {() => (
              <Form
                submit="Tell the owner"
                onSubmit={(form) =>
                  api.adminDecide({
                    targetId,
                    body: { approved: false, reason: form.orNull('reason') },
                  })
                }
              >
                <Field label="Reason" name="reason" type="textarea" optional />
              </Form>
            )}
          </Opens>
        )}
      </div>
    </li>
  );
}

export function Applications(): JSX.Element {
  const [status, setStatus] = useState<Application['status']>('PENDING');
  return (
    <>
      <div class="row">
        {Object.entries(STATES).map(([each, name]) => (
          <Action
            key={each}
            pressed={each === status}
            onClick={() => setStatus(each as typeof status)}
          >
            {name}
          </Action>
        ))}
      </div>
      <Paged<Application>
        key={status}
        changeKey={useEventCount('APPLICATION_UPDATE')}
        empty="There are none."
        load={(limit, last) => api.adminGetApplications({ status, limit, after: last?.target_id })}
      >
        {(each) => <ApplicationCard key={each.target_id} application={each} />}
      </Paged>
    </>
  );
}

async function award(form: Values): Promise<void> {
  const [to, name] = [form.text('to'), typedName(form.text('name'))];
  const amount = Number(form.text('amount'));
  if (to !== 'everyone' && !name) throw new Error(`Name the ${to}.`);
  if (to === 'everyone' && !(await confirmed(`Give everyone ${amount}?`, 'Award')))
    throw new Error('Nothing was awarded.');
  const body = {
    amount,
    reason: form.text('reason'),
    user_ids: to === 'user' ? [(await api.getUser({ user: name })).id] : null,
    sphere_id:
      to === 'sphere'
        ? Number(name) || (await api.getSphere({ sphere: name, members: 'lazy' })).id
        : null,
    everyone: to === 'everyone',
  };
  await api.adminAward({ body });
}

export const Awards = (): JSX.Element => (
  <Form submit="Award" done="Awarded" wording={{ 404: 'Nothing has that name.' }} onSubmit={award}>
    <Field
      label="To"
      name="to"
      choices={[
        ['user', 'One user'],
        ['sphere', 'All members of a sphere'],
        ['everyone', 'Everyone'],
      ]}
    />
    <Field label="Username, or the sphere's slug or ID" name="name" optional />
    <Field label="Social credit" name="amount" type="number" value="10" />
    <Field label="Reason" name="reason" hint="They see it in their ledger." />
  </Form>
);
