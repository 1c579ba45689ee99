import type { Ban, Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form } from '../ui/forms';
import { Paged } from '../ui/paged';
import { Person } from '../ui/pieces';

function BanEntry({
  ban: { user, sphere_id, reason },
  reload,
}: {
  ban: Ban;
  reload: () => void;
}): JSX.Element {
  const target = { sphere: sphere_id, user: user.id };
  return (
    <Person user={user}>
      <Opens title={`Reason for banning ${user.username}`} label="Reason" dialogClass="small">
        {(close) => (
          <Form
            submit="Save reason"
            onSubmit={(form) =>
              client.api
                .banUser({ ...target, body: { reason: form.orNull('reason') } })
                .then(close)
                .then(reload)
            }
          >
            <Field label="Reason" name="reason" value={reason ?? ''} optional />
          </Form>
        )}
      </Opens>
      <Action onClick={() => client.api.unbanUser(target).then(reload)}>Lift ban</Action>
      <p class="whole muted" dir="auto">
        {reason ?? 'No reason was given.'}
      </p>
    </Person>
  );
}

export const Bans = ({ sphere }: { sphere: Sphere }): JSX.Element => (
  <Paged<Ban>
    changeKey={sphere.member_count}
    empty="Nobody is banned. To ban someone, click their name."
    load={(limit, last) => client.api.getBans({ sphere: sphere.id, limit, after: last?.user.id })}
  >
    {(ban, reload) => <BanEntry key={ban.user.id} ban={ban} reload={reload} />}
  </Paged>
);
