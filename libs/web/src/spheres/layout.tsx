import {
  categoriesOf,
  PERMISSIONS,
  rankOf,
  type Category,
  type Override,
  type Sphere,
  type SphereChannel,
} from '@eludris/client';
import type { JSX } from 'preact';
import { offersCalls } from '../store/calls';
import { mayInSphere, memberOf } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { ChannelSign } from '../ui/channel-sign';
import { Opens } from '../ui/dialogs';
import { Field, Form, type Values } from '../ui/forms';
import { ChannelPermissions, PrivacySwitch } from './channel-permissions';

const categoryChoices = (sphere: Sphere) =>
  categoriesOf(sphere).map(({ id, name }): [number, string] => [id, name]);

function ChannelEntry({
  sphere,
  channel,
}: {
  sphere: Sphere;
  channel: SphereChannel;
}): JSX.Element {
  const { name, position } = channel;
  const target = { sphereId: sphere.id, channelId: channel.id };
  const save = (form: Values) =>
    client.api.editChannel({
      ...target,
      body: {
        name: form.text('name'),
        topic: form.orNull('topic'),
        category_id: Number(form.text('category')),
        position,
        slow_mode: Number(form.text('slow_mode')),
      },
    });
  return (
    <li class="entry many">
      <ChannelSign place={{ channel, sphere }} />
      <bdi class="grow">{name}</bdi>
      {position > 0 && (
        <Action
          label={`Move ${name} up`}
          onClick={() => client.api.editChannel({ ...target, body: { position: position - 1 } })}
        >
          ↑
        </Action>
      )}
      <Opens title={`Edit ${name}`} label="Edit">
        {(close) => (
          <Form submit="Save channel" onSubmit={(form) => save(form).then(close)}>
            <Field label="Name" name="name" value={name} />
            <Field label="Topic" name="topic" value={channel.topic} optional />
            <Field
              label="Category"
              name="category"
              value={`${channel.category_id}`}
              choices={categoryChoices(sphere)}
            />
            <Field
              label="Slow mode"
              name="slow_mode"
              type="number"
              value={`${channel.slow_mode ?? 0}`}
              hint="Seconds between a member's messages. 0 turns it off"
            />
          </Form>
        )}
      </Opens>
      <Opens title={`Permissions in ${name}`} label="Permissions">
        {() => <ChannelPermissions sphere={sphere} channel={channel} />}
      </Opens>
      {mayInSphere(sphere, 'ManagePermissions', channel) && (
        <PrivacySwitch sphere={sphere} channel={channel} />
      )}
      <Action
        confirm={`Delete ${name} with all its messages?`}
        onClick={() => client.api.deleteChannel(target)}
      >
        Delete
      </Action>
    </li>
  );
}

function CategoryTools({
  sphere,
  category: { id, name, position },
}: {
  sphere: Sphere;
  category: Category;
}): JSX.Element {
  const target = { sphereId: sphere.id, categoryId: id };
  return (
    <>
      {position > 1 && (
        <Action
          label={`Move ${name} up`}
          onClick={() => client.api.editCategory({ ...target, body: { position: position - 1 } })}
        >
          ↑
        </Action>
      )}
      <Opens title={`Rename ${name}`} label="Rename">
        {(close) => (
          <Form
            submit="Save category"
            onSubmit={(form) =>
              client.api.editCategory({ ...target, body: { name: form.text('name') } }).then(close)
            }
          >
            <Field label="Name" name="name" value={name} />
          </Form>
        )}
      </Opens>
      <Action
        confirm={`Delete ${name}? Its channels stay.`}
        onClick={() => client.api.deleteCategory(target)}
      >
        Delete
      </Action>
    </>
  );
}

/** A channel for one role is hidden from its first moment. */
function NewChannel({ sphere }: { sphere: Sphere }): JSX.Element {
  const me = memberOf(sphere, state().user.id);
  const roles =
    me && mayInSphere(sphere, 'ManagePermissions')
      ? sphere.roles.filter(({ rank }) => rank > rankOf(sphere, me))
      : [];
  function create(form: Values): Promise<unknown> {
    const role_id = Number(form.text('role'));
    const overrides: Override[] = [
      { role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel },
      { role_id, allow: PERMISSIONS.ViewChannel, deny: 0 },
    ];
    return client.api.createChannel({
      sphereId: sphere.id,
      body: {
        name: form.text('name'),
        type: form.text('type') === 'VOICE' ? 'VOICE' : 'TEXT',
        category_id: Number(form.text('category')),
        overrides: role_id ? overrides : null,
      },
    });
  }
  return (
    <Form inline submit="Add channel" onSubmit={create}>
      <Field label="New channel" name="name" />
      {offersCalls() && (
        <Field
          label="Kind"
          name="type"
          choices={[
            ['TEXT', 'Text'],
            ['VOICE', 'Voice'],
          ]}
        />
      )}
      <Field label="In" name="category" choices={categoryChoices(sphere)} />
      {roles.length > 0 && (
        <Field
          label="Seen by"
          name="role"
          choices={[
            [0, 'Everyone'],
            ...roles.map(({ id, name }): [number, string] => [id, `Only ${name}`]),
          ]}
        />
      )}
    </Form>
  );
}

export function Layout({ sphere }: { sphere: Sphere }): JSX.Element {
  const sphereId = sphere.id;
  return (
    <>
      <NewChannel sphere={sphere} />
      <Form
        inline
        submit="Add category"
        onSubmit={(form) =>
          client.api.createCategory({ sphereId, body: { name: form.text('name') } })
        }
      >
        <Field label="New category" name="name" />
      </Form>
      {categoriesOf(sphere).map((category) => (
        <section key={category.id}>
          <div class="entry">
            <h2 class="grow">{category.name}</h2>
            {category.id !== sphereId && <CategoryTools sphere={sphere} category={category} />}
          </div>
          <ul>
            {category.channels.map((channel) => (
              <ChannelEntry key={channel.id} sphere={sphere} channel={channel} />
            ))}
          </ul>
        </section>
      ))}
    </>
  );
}
