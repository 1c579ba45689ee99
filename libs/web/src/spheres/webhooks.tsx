import { channelsOf, type Id, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { mayInSphere, memberOf, nameOf } from '../store/lookup';
import { client } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Copyable } from '../ui/copying';
import { Field, Form } from '../ui/forms';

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

function Webhooks({ sphere, channelId }: { sphere: Sphere; channelId: Id }): JSX.Element {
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
        <div class="entry">
          <p class="whole">Copy its URL now, as it is shown once.</p>
          <Copyable label="Webhook URL" text={url} />
        </div>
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

export function SphereWebhooks({ sphere }: { sphere: Sphere }): JSX.Element {
  const channels = channelsOf(sphere).filter((each) => mayInSphere(sphere, 'ManageWebhooks', each));
  const [channelId, setChannelId] = useState(channels[0]?.id);
  return (
    <>
      <p class="muted">
        A webhook lets another service post in a channel. Its URL takes Discord's format, and with
        /slack or /github at the end, theirs.
      </p>
      <div
        class="form"
        onChange={({ target }) => setChannelId(Number((target as HTMLSelectElement).value))}
      >
        <Field
          label="Channel"
          name="channel"
          choices={channels.map(({ id, name }) => [id, name])}
        />
      </div>
      {channelId && <Webhooks key={channelId} sphere={sphere} channelId={channelId} />}
    </>
  );
}
