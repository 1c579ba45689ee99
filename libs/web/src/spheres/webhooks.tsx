import type { Id, Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { memberOf, nameOf } from '../store/lookup';
import { client } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Copyable, Field, Form } from '../ui/forms';

function Creator({ sphere, id }: { sphere: Sphere; id: Id }): JSX.Element {
  const member = memberOf(sphere, id)?.user;
  const { value: user } = useLoaded(async () => member ?? client.api.getUser({ user: id }), id);
  return (
    <>
      Made by <bdi>{user ? nameOf(user, sphere) : '…'}</bdi>
      {!member && ', who is no longer here'}
    </>
  );
}

export function Webhooks({ sphere, channelId }: { sphere: Sphere; channelId: Id }): JSX.Element {
  const {
    value: webhooks,
    error,
    reload,
  } = useLoaded(() => client.api.getWebhooks({ channelId }), channelId);
  const [url, setUrl] = useState<string>();
  return (
    <>
      <Form
        inline
        submit="Add webhook"
        onSubmit={async (form) => {
          setUrl(
            (await client.api.createWebhook({ channelId, body: { name: form.text('name') } })).url,
          );
          reload();
        }}
      >
        <Field label="Name" name="name" />
      </Form>
      {url && (
        <p class="entry">
          Copy its URL now, as it is shown once. <Copyable label="Webhook URL" text={url} />
        </p>
      )}
      <Problem error={error} />
      <ul>
        {webhooks?.map(({ id, name, creator_id }) => (
          <li key={id} class="entry">
            <span class="grow">
              <bdi>{name}</bdi>
              <small class="muted">
                {creator_id === undefined ? (
                  'Its creator is not known'
                ) : (
                  <Creator sphere={sphere} id={creator_id} />
                )}
              </small>
            </span>
            <Action
              confirm={`Delete ${name}?`}
              onClick={() => client.api.deleteWebhook({ channelId, webhookId: id }).then(reload)}
            >
              Delete
            </Action>
          </li>
        ))}
      </ul>
    </>
  );
}
