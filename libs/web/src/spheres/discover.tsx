import type { Sphere } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { go } from '../store/changes';
import { sphereName } from '../store/lookup';
import { client, state } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Check, Copyable, Field, Form, type Values } from '../ui/forms';
import { Page, SphereIcon } from '../ui/pieces';

async function createSphere(form: Values): Promise<void> {
  const name = form.text('name').trim();
  const stem = name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\s+/g, '-')
    .replace(/[^a-z\d-]/g, '')
    .slice(0, 24);
  // Nobody should have to think of a second name that is still free.
  const slug = `${stem || 'sphere'}-s${Math.random().toString(36).slice(2, 7)}`;
  go(
    's',
    (
      await client.api.postSphere({
        body: { slug, name, type: 'CHAT', private: form.text('private') !== '' },
      })
    ).id,
  );
}

function SphereEntry({
  sphere,
  join,
}: {
  sphere: Sphere;
  join: () => Promise<unknown>;
}): JSX.Element {
  const isIn = state().spheres.some(({ id }) => id === sphere.id);
  return (
    <li class="entry">
      <SphereIcon sphere={sphere} />
      <span class="grow">
        <bdi>{sphereName(sphere)}</bdi>
        <small class="muted">
          {sphere.member_count} {sphere.member_count === 1 ? 'member' : 'members'}
          {sphere.description && ` · ${sphere.description}`}
        </small>
      </span>
      {isIn ? (
        <a href={`#/s/${sphere.id}`}>Open</a>
      ) : (
        <Action class="primary" onClick={() => join().then(() => go('s', sphere.id))}>
          Join
        </Action>
      )}
    </li>
  );
}

export function Discover(): JSX.Element {
  const [query, setQuery] = useState('');
  const { value: spheres, error } = useLoaded(() => client.api.discoverSpheres({ query }), query);
  return (
    <Page title="Spheres">
      <h2>Start your own</h2>
      <Form inline submit="Create sphere" onSubmit={createSphere}>
        <Field label="Name" name="name" />
        <Check label="Private" name="private" />
      </Form>
      <h2>Have an invite?</h2>
      <Form
        inline
        submit="Open invite"
        onSubmit={(form) => go('invite', form.text('code').trim().split('/').at(-1) ?? '')}
      >
        <Field label="Link or code" name="code" />
      </Form>
      <h2>Public spheres</h2>
      <Form inline submit="Search" done=" " onSubmit={(form) => setQuery(form.text('query'))}>
        <Field label="Name or topic" name="query" type="search" optional />
      </Form>
      <Problem error={error} />
      {spheres?.length === 0 && <p class="muted">None found.</p>}
      <ul>
        {spheres?.map((sphere) => (
          <SphereEntry
            key={sphere.id}
            sphere={sphere}
            join={() => client.api.joinSphere({ sphere: sphere.id, members: 'lazy' })}
          />
        ))}
      </ul>
    </Page>
  );
}

export function InviteView({ code }: { code: string }): JSX.Element {
  const { value: sphere, error } = useLoaded(() => client.api.getInvite({ code }), code);
  return (
    <Page title="You are invited">
      <Problem error={error} wording={{ 404: 'This invite has expired, or never existed.' }} />
      <ul>
        {sphere && (
          <SphereEntry
            sphere={sphere}
            join={() => client.api.acceptInvite({ code, members: 'lazy' })}
          />
        )}
      </ul>
    </Page>
  );
}

export function Invites({ sphere }: { sphere: Sphere }): ComponentChildren {
  const {
    value: invites,
    error,
    reload,
  } = useLoaded(() => client.api.getInvites({ sphere: sphere.id }), sphere.id);
  const create = (form: Values) => {
    const body = {
      expires_in: Number(form.text('expires_in')) || undefined,
      max_uses: Number(form.text('max_uses')) || undefined,
    };
    return client.api.createInvite({ sphere: sphere.id, body }).then(reload);
  };
  return (
    <>
      <Form inline submit="Create link" done=" " onSubmit={create}>
        <Field
          label="Lasts"
          name="expires_in"
          choices={[
            [604_800, 'A week'],
            [86_400, 'A day'],
            [0, 'For ever'],
          ]}
        />
        <Field
          label="Uses"
          name="max_uses"
          choices={[
            [0, 'Any number'],
            [1, 'One'],
            [10, 'Ten'],
          ]}
        />
      </Form>
      <Problem error={error} />
      <ul>
        {invites?.map(({ code }) => (
          <li key={code} class="entry">
            <Copyable
              label="Invite link"
              text={`${location.href.split('#')[0] ?? ''}#/invite/${code}`}
            />
            <Action onClick={() => client.api.deleteInvite({ code }).then(reload)}>Revoke</Action>
          </li>
        ))}
      </ul>
    </>
  );
}
