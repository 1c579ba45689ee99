import { channelsOf, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { Settings } from '../account/settings';
import { VerifyBanner, Welcome } from '../account/welcome';
import { ChannelView } from '../chat/channel-view';
import { LobbyView } from '../chat/lobby';
import { Friends } from '../people/people';
import { Discover, InviteView } from '../spheres/discover';
import { SphereSettings } from '../spheres/settings';
import { currentRoute, useChanges } from '../store/changes';
import { findPlace, type Place } from '../store/lookup';
import { openMembers } from '../store/members';
import { client, session, state } from '../store/session';
import { lazy } from '../ui/lazy';
import { Page, Reconnecting } from '../ui/pieces';
import { Navigation } from './navigation';

const Admin = lazy(async () => (await import('../admin/admin')).Admin);

/** `#/c/<channel>`, or `#/s/<sphere>` for its first channel, or `#/s/<sphere>/<tab>` for its settings. */
function locate([page, id, tab]: string[]): { place?: Place; sphere?: Sphere } {
  if (page === 'c') {
    const place = findPlace(Number(id));
    return { place, sphere: place?.sphere };
  }
  const sphere = page === 's' ? state().spheres.find((each) => each.id === Number(id)) : undefined;
  const channel = sphere && !tab ? channelsOf(sphere)[0] : undefined;
  return { sphere, place: channel && { channel, sphere } };
}

function Screen({
  route: [page, id = '', tab = ''],
  place,
  sphere,
}: {
  route: string[];
  place?: Place;
  sphere?: Sphere;
}): JSX.Element {
  if (place) return <ChannelView key={place.channel.id} place={place} />;
  if (sphere) return <SphereSettings sphere={sphere} tab={tab} />;
  if (page === 'lobby') return <LobbyView />;
  if (page === 'spheres') return <Discover />;
  if (page === 'invite') return <InviteView code={id} />;
  if (page === 'settings') return <Settings tab={id} />;
  if (page === 'admin' || page === 'claim') return <Admin page={page} part={id} />;
  if (page === '') return <Friends />;
  return (
    <Page title="Nothing here">
      <p>
        This place is gone, or you can no longer see it. <a href="#/">Go home</a>
      </p>
    </Page>
  );
}

export function App(): JSX.Element {
  useChanges();
  const route = currentRoute();
  const theme = client.state?.settings.theme;
  document.documentElement.style.colorScheme = theme === 'light' || theme === 'dark' ? theme : '';

  if (
    !session.info ||
    session.isReturning ||
    (client.token && !client.state && client.status !== 'closed')
  ) {
    return (
      <main class="welcome">
        <p role="status">{session.notice ?? 'Connecting…'}</p>
      </main>
    );
  }
  if (!client.state)
    return route[0] === 'lobby' ? (
      <main class="guest">
        <LobbyView />
      </main>
    ) : (
      <Welcome info={session.info} />
    );

  const { place, sphere } = locate(route);
  if (sphere) void openMembers(sphere);
  return (
    <>
      <Navigation sphere={sphere} openId={place?.channel.id} page={route[0] ?? ''} />
      <main>
        <Reconnecting status={client.status} />
        {client.state.user.verified === false && session.info.email_address && <VerifyBanner />}
        <Screen route={route} place={place} sphere={sphere} />
      </main>
    </>
  );
}
