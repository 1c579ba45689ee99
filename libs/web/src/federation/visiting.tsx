/** Where a host's copy of the modules starts. It adds what only a host has: being marked as one, and being away. */
import type { Id } from '@eludris/client';
import type { JSX } from 'preact';
import { startAlerts } from '../notifications/alerts';
import { instance, SphereLinks } from '../shell/instance';
import { RailLink } from '../shell/rail-link';
import { Screen } from '../shell/screen';
import { changed } from '../store/changes';
import type { Instance } from '../store/instances';
import { keep, kept } from '../store/kept';
import { sphereName } from '../store/lookup';
import { currentRoute, route } from '../store/routes';
import { client, external, loadHostInfo } from '../store/session';
import { Problem } from '../ui/actions';
import { Page, Portrait } from '../ui/pieces';

const host = external?.host ?? '';

const ABSENCES = {
  AWAY: `${host} is away. What you write is sent when it is back.`,
  BLOCKED: `Whoever runs your instance has blocked ${host}.`,
};

function absence(): string | undefined {
  const status = external?.visit?.status;
  return status === 'AWAY' || status === 'BLOCKED' ? ABSENCES[status] : undefined;
}

/** So that its spheres are still in their place after a reload while it is away. */
function rememberSpheres(): void {
  if (client.state)
    keep(
      'spheres',
      client.state.spheres.map((sphere) => [sphere.id, sphereName(sphere)]),
    );
}

function Links(): JSX.Element {
  const isAway = !!absence() || !client.state;
  const note = ` on ${host}${absence() ? ', which is away' : ''}`;
  const mark = (
    <span class={isAway ? 'host-mark away' : 'host-mark'} data-host={host} aria-hidden="true" />
  );
  if (client.state) return <SphereLinks mark={mark} note={note} />;
  return (
    <>
      {((kept('spheres') as [Id, string][] | undefined) ?? []).map(([id, name]) => (
        <RailLink
          key={id}
          href={route('s', id)}
          name={name + note}
          isCurrent={currentRoute()[1] === `${id}`}
        >
          <Portrait name={name} />
          {mark}
        </RailLink>
      ))}
    </>
  );
}

const HostScreen = (): JSX.Element => (
  <>
    <div role="status">{absence() && <p class="banner">{absence()}</p>}</div>
    {client.state ? (
      <Screen />
    ) : (
      <Page title={absence() ? 'Away' : 'Connecting…'}>
        {!absence() && <Problem error={external?.problem} />}
      </Page>
    )}
  </>
);

for (const name of ['payload', 'encryption', 'status'] as const) client.on(name, changed);
for (const op of ['AUTHENTICATED', 'SPHERE_JOIN', 'SPHERE_UPDATE', 'SPHERE_LEAVE'] as const)
  client.on(op, rememberSpheres);
client.on('AUTHENTICATED', loadHostInfo);
if (client.state) void loadHostInfo();
rememberSpheres();
startAlerts();

export const visited: Instance = { ...instance, SphereLinks: Links, Screen: HostScreen };
