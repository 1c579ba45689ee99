import { type Permission, type Role, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form, type Values } from '../ui/forms';
import { ALL, DefaultFields, merged, RuleFields, ruleFrom } from './permission-fields';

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
      <p class="muted">
        Inherit leaves a permission to the member's other roles, and to what everyone may do. Where
        roles differ, the higher one counts.
      </p>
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
        <DefaultFields bits={sphere.default_permissions} />
      </Form>
    </>
  );
}
