import { permissionsOf, type Override, type Sphere, type SphereChannel } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { isLocked, memberOf } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { Form } from '../ui/forms';
import { IN_CHANNEL, merged, RuleFields, ruleFrom } from './permission-fields';

const NO_RULE = { allow: 0, deny: 0 };

export function ChannelPermissions({
  sphere,
  channel,
}: {
  sphere: Sphere;
  channel: SphereChannel;
}): JSX.Element {
  const [role, setRole] = useState<number | 'default'>('default');
  const rule = channel.overrides?.find(({ role_id }) => role_id === role) ?? NO_RULE;
  return (
    <>
      <p class="muted">
        What is set here goes before the sphere's own permissions, and a role goes before Everyone.
      </p>
      <div class="row spaced">
        {[{ id: 'default' as const, name: 'Everyone' }, ...sphere.roles].map(({ id, name }) => (
          <Action key={id} pressed={id === role} onClick={() => setRole(id)}>
            {name}
          </Action>
        ))}
      </div>
      <Form
        key={role}
        submit="Save permissions"
        done="Saved"
        onSubmit={(form) =>
          client.api.setChannelPermissions({
            channelId: channel.id,
            role,
            body: ruleFrom(form, rule, IN_CHANNEL),
          })
        }
      >
        <RuleFields rule={rule} shown={IN_CHANNEL} />
      </Form>
    </>
  );
}

/** Hides a channel from all but the owner and the roles that it lets in, or shows it again. */
export function PrivacySwitch({
  sphere,
  channel,
}: {
  sphere: Sphere;
  channel: SphereChannel;
}): JSX.Element {
  const wasLocked = isLocked({ channel, sphere });
  const isDefault = ({ role_id }: Override) => role_id === 'default';
  const { allow, deny } = channel.overrides?.find(isDefault) ?? NO_RULE;
  const needsAllow = wasLocked && isLocked({ channel: { ...channel, overrides: [] }, sphere });
  const body = {
    allow: merged(allow, ['ViewChannel'], needsAllow ? ['ViewChannel'] : []),
    deny: merged(deny, ['ViewChannel'], wasLocked ? [] : ['ViewChannel']),
  };
  const me = memberOf(sphere, state().user.id);
  const overrides: Override[] = [{ role_id: 'default', ...body }, ...(channel.overrides ?? [])];
  const locksMeOut = me && permissionsOf(sphere, me, { overrides }) === 0;
  const question = wasLocked
    ? `Let every member see ${channel.name}, with all that was said in it?`
    : locksMeOut && `You would lose ${channel.name} yourself, as none of your roles is let in.`;
  return (
    <Action
      class=""
      confirm={question || undefined}
      onClick={() =>
        client.api.setChannelPermissions({ channelId: channel.id, role: 'default', body })
      }
    >
      {wasLocked ? 'Open to all' : 'Make private'}
    </Action>
  );
}
