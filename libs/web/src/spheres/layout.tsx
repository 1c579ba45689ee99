import { categoriesOf, type Category, type Sphere, type SphereChannel } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Field, Form, type Values } from '../ui/forms';
import { ChannelPermissions } from './roles';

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
      },
    });
  return (
    <li class="entry">
      <bdi class="grow"># {name}</bdi>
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
          </Form>
        )}
      </Opens>
      <Opens title={`Permissions in ${name}`} label="Permissions">
        {() => <ChannelPermissions sphere={sphere} channel={channel} />}
      </Opens>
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

export function Layout({ sphere }: { sphere: Sphere }): JSX.Element {
  const sphereId = sphere.id;
  return (
    <>
      <Form
        inline
        submit="Add channel"
        onSubmit={(form) =>
          client.api.createChannel({
            sphereId,
            body: {
              name: form.text('name'),
              type: 'TEXT',
              category_id: Number(form.text('category')),
            },
          })
        }
      >
        <Field label="New channel" name="name" />
        <Field label="In" name="category" choices={categoryChoices(sphere)} />
      </Form>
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
