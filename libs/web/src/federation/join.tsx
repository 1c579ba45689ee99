/** `#/join/<an invite link, or sphere@host>`. Looking tells the host nothing of the user, and joining does. */
import { EludrisError, readHandle, type InstanceClient, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { DEAD_INVITE, memberCount } from '../spheres/invited';
import { routeOn } from '../store/changes';
import { home, session } from '../store/home';
import { readInvite } from '../store/links';
import { sphereName } from '../store/lookup';
import { Action, Problem, useLoaded } from '../ui/actions';
import { Page, Portrait } from '../ui/pieces';

interface Found {
  host: string | undefined;
  client: InstanceClient;
  /** Missing where the host shows strangers nothing. */
  sphere: Sphere | undefined;
  name: string;
  /** For a member too, whom the link's secret may let into the roster. */
  join: (joined?: Sphere) => Promise<Sphere>;
}

async function find(typed: string): Promise<Found> {
  const handle = readHandle(typed);
  const { page = '', code = '', secret } = readInvite(typed) ?? {};
  if (!handle && !code)
    throw new Error('That is neither an invite link nor a name such as garden@chat.example.org.');
  const isOurs =
    (handle?.host ?? (URL.canParse(page) && new URL(page).host)) === session.info?.federation;
  const host = isOurs
    ? undefined
    : (await home.api.findInstance({ body: { address: handle?.host ?? page } })).instance;
  const client = host ? home.external(host) : home;
  const { api } = client;
  const sphere = await (
    handle ? api.getSphere({ sphere: handle.name, members: 'lazy' }) : api.getInvite({ code })
  ).catch((error: unknown) => {
    if (error instanceof EludrisError && error.status === 403) return undefined;
    throw error;
  });
  async function join(joined?: Sphere): Promise<Sphere> {
    joined ??= await (handle
      ? api.joinSphere({ sphere: handle.name, members: 'lazy' })
      : api.acceptInvite({ code, members: 'lazy' }));
    if (secret) await client.encryption.join(joined.id, secret);
    return joined;
  }
  return {
    host,
    client,
    sphere,
    name: sphere ? sphereName(sphere) : (handle?.name ?? 'a sphere'),
    join,
  };
}

function Offer({ host, client, sphere, name, join }: Found): JSX.Element {
  const open = ({ id }: Sphere) => location.replace(routeOn(host, 's', id));
  const isIn = sphere && client.state?.spheres.some(({ id }) => id === sphere.id);
  const icon =
    sphere?.icon === undefined
      ? undefined
      : client.fileUrl({ bucket: 'sphere-icons', id: sphere.icon }, { size: 128 });
  return (
    <div class="card form">
      <header class="invited">
        <Portrait name={name} src={icon} />
        <h1>
          Join <bdi>{name}</bdi>
        </h1>
        <p class="muted">
          {sphere && memberCount(sphere)} on {host ?? session.info?.instance_name}
        </p>
        {sphere?.description && <p class="clamp">{sphere.description}</p>}
      </header>
      {host && (
        <p class="muted">
          That is another instance. It will get your profile and your status, and keep what you
          write there. Your blocks hold there too. It learns which of the people it knows you have
          blocked, and can sometimes confirm a guess about others.
        </p>
      )}
      <Action class="primary" onClick={async () => open(await join(isIn ? sphere : undefined))}>
        {isIn ? 'Open' : 'Join'}
      </Action>
    </div>
  );
}

export function Join({ typed }: { typed: string }): JSX.Element {
  const { value, error } = useLoaded(async () => find(decodeURIComponent(typed)), typed);
  const isInvite = typed.includes('invite');
  return (
    <Page title="Join a sphere">
      {value ? <Offer {...value} /> : !error && <p role="status">Looking…</p>}
      <Problem
        error={error}
        wording={isInvite ? DEAD_INVITE : { 404: 'That instance has no such public sphere.' }}
      />
    </Page>
  );
}
