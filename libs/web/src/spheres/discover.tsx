import type { Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Visits } from '../federation/visits';
import { session } from '../store/home';
import { ownInviteRoute, readInvite, routeToInvite } from '../store/links';
import { go } from '../store/routes';
import { sphereName } from '../store/lookup';
import { client, state } from '../store/session';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Badges } from '../ui/badges';
import { Check, Field, Form, type Values } from '../ui/forms';
import { Page, SphereIcon } from '../ui/pieces';
import { memberCount } from './invited';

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
        body: {
          slug,
          name,
          type: form.text('type') as Sphere['type'],
          private: form.text('public') === '',
        },
      })
    ).id,
  );
}

export const PublicCheck = ({ checked }: { checked: boolean }): JSX.Element => (
  <Check
    label="Public"
    name="public"
    checked={checked}
    hint="A public sphere is listed, and anyone on this instance, or visiting it, can join it and read all that was said. A private one takes an invite."
  />
);

function SphereEntry({ sphere }: { sphere: Sphere }): JSX.Element {
  const join = () => client.api.joinSphere({ sphere: sphere.id, members: 'lazy' });
  const isIn = state().spheres.some(({ id }) => id === sphere.id);
  return (
    <li class="entry">
      <SphereIcon sphere={sphere} />
      <span class="grow">
        <bdi>{sphereName(sphere)}</bdi> <Badges of={sphere} />
        <small class="muted">
          {memberCount(sphere)}
          {sphere.description && ` · ${sphere.description}`}
        </small>
      </span>
      {isIn ? (
        <a class="button" href={`#/s/${sphere.id}`}>
          Open
        </a>
      ) : (
        <Action class="primary" onClick={() => join().then(() => go('s', sphere.id))}>
          Join
        </Action>
      )}
    </li>
  );
}

function openInvite(typed: string): void {
  const invite = readInvite(typed);
  if (invite) location.hash = routeToInvite(typed, invite) ?? ownInviteRoute(invite);
  else if (typed.includes('@') && session.info?.federation) go('join', encodeURIComponent(typed));
  else go('invite', typed.split('/').at(-1) ?? '');
}

export function Discover(): JSX.Element {
  const [query, setQuery] = useState('');
  const { value: spheres, error } = useLoaded(() => client.api.discoverSpheres({ query }), query);
  return (
    <Page title="Spheres">
      <h2>Start your own</h2>
      <Form submit="Create sphere" onSubmit={createSphere}>
        <Field label="Name" name="name" />
        <Field
          label="It has"
          name="type"
          choices={[
            ['CHAT', 'Channels'],
            ['HYBRID', 'Channels and posts'],
            ['FORUM', 'Mainly posts'],
          ]}
        />
        <PublicCheck checked={false} />
      </Form>
      <h2>Have an invite?</h2>
      <Form inline submit="Open invite" onSubmit={(form) => openInvite(form.text('code').trim())}>
        <Field label="Link or code" name="code" />
      </Form>
      {session.info?.federation && (
        <p class="muted">
          A link from another instance works too, and so does the name of a public sphere there,
          such as garden@chat.example.org.
        </p>
      )}
      {state().visits && <Visits />}
      <h2>Public spheres</h2>
      <Form inline submit="Search" done=" " onSubmit={(form) => setQuery(form.text('query'))}>
        <Field label="Name or topic" name="query" type="search" optional />
      </Form>
      <Problem error={error} />
      {spheres?.length === 0 && <p class="muted">None found.</p>}
      <ul>
        {spheres?.map((sphere) => (
          <SphereEntry key={sphere.id} sphere={sphere} />
        ))}
      </ul>
    </Page>
  );
}
