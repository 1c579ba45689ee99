import {
  hasPermission,
  permissionBits,
  PERMISSIONS,
  type Permission,
  type PermissionRule,
  type Role,
  type Sphere,
  type SphereChannel,
} from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Check, Field, Form, type Values } from '../ui/forms';

const ALL = (Object.keys(PERMISSIONS) as Permission[]).filter(
  (name) => PERMISSIONS[name] < PERMISSIONS.Connect,
);
const IN_CHANNEL = ALL.filter(
  (name) => PERMISSIONS[name] >= PERMISSIONS.ViewChannel || name === 'ManageChannel',
);
const NO_RULE = { allow: 0, deny: 0 };

const labelOf = (name: Permission): string =>
  name.replace('Server', 'Sphere').replace(/(?<!^)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** Bits that the form does not show stay as they were. */
const merged = (before: number, shown: Permission[], chosen: Permission[]): number =>
  before -
  permissionBits(...shown.filter((name) => hasPermission(before, name))) +
  permissionBits(...chosen);

function ruleFrom(form: Values, before: PermissionRule, shown: Permission[]): PermissionRule {
  const side = (key: keyof PermissionRule) =>
    merged(
      before[key],
      shown,
      shown.filter((name) => form.text(name) === key),
    );
  return { allow: side('allow'), deny: side('deny') };
}

const RuleFields = ({
  rule,
  shown,
}: {
  rule: PermissionRule;
  shown: Permission[];
}): JSX.Element => (
  <div class="grid">
    {shown.map((name) => (
      <Field
        key={name}
        label={labelOf(name)}
        name={name}
        value={(['deny', 'allow'] as const).find((key) => hasPermission(rule[key], name)) ?? 'keep'}
        choices={[
          ['keep', 'No change'],
          ['allow', 'Allow'],
          ['deny', 'Deny'],
        ]}
      />
    ))}
  </div>
);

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
      <div class="row">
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

function RoleForm({ role }: { role: Role }): JSX.Element {
  const save = (form: Values) => {
    const body = {
      name: form.text('name'),
      colour: form.text('colour'),
      rank: Number(form.text('rank')),
      ...ruleFrom(form, role, ALL),
    };
    return client.api.editRole({ sphere: role.sphere_id, roleId: role.id, body });
  };
  return (
    <Form submit="Save role" done="Saved" onSubmit={save}>
      <div class="grid">
        <Field label="Name" name="name" value={role.name} />
        <Field label="Colour" name="colour" type="color" value={role.colour ?? '#7a70f0'} />
        <Field
          label="Rank"
          name="rank"
          type="number"
          value={`${role.rank}`}
          hint="0 is the highest"
        />
      </div>
      <RuleFields rule={role} shown={ALL} />
    </Form>
  );
}

export function Roles({ sphere }: { sphere: Sphere }): JSX.Element {
  const saveDefaults = (form: Values) =>
    client.api.editSphere({
      sphere: sphere.id,
      body: {
        default_permissions: merged(
          sphere.default_permissions,
          ALL,
          form.all('allowed') as Permission[],
        ),
      },
    });
  return (
    <>
      <Form
        inline
        submit="Add role"
        onSubmit={(form) =>
          client.api.createRole({ sphere: sphere.id, body: { name: form.text('name') } })
        }
      >
        <Field label="New role" name="name" />
      </Form>
      <ul>
        {sphere.roles
          .toSorted((a, b) => a.rank - b.rank)
          .map((role) => (
            <li key={role.id} class="entry">
              <bdi class="grow">{role.name}</bdi>
              <Opens title={`Edit ${role.name}`} label="Edit">
                {() => <RoleForm role={role} />}
              </Opens>
              <Action
                confirm={`Delete ${role.name}?`}
                onClick={() => client.api.deleteRole({ sphere: sphere.id, roleId: role.id })}
              >
                Delete
              </Action>
            </li>
          ))}
      </ul>
      <h2>What everyone may do</h2>
      <Form submit="Save defaults" done="Saved" onSubmit={saveDefaults}>
        <div class="grid">
          {ALL.map((name) => (
            <Check
              key={name}
              label={labelOf(name)}
              name="allowed"
              value={name}
              checked={hasPermission(sphere.default_permissions, name)}
            />
          ))}
        </div>
      </Form>
    </>
  );
}
