import type { Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { VerifyBanner, Welcome } from '../account/welcome';
import { ChannelView } from '../chat/channel-view';
import { showCounts } from '../notifications/counts';
import { Friends } from '../people/friends';
import { InviteView } from '../spheres/invited';
import { calls, loadVoice } from '../store/calls';
import { currentRoute, useChanges } from '../store/changes';
import { keep, kept } from '../store/kept';
import { findPlace, forumOf, isForum, placesIn, type Place } from '../store/lookup';
import { openMembers } from '../store/members';
import { client, session, state } from '../store/session';
import { wholeTally } from '../store/unreads';
import { Confirmation } from '../ui/confirmation';
import { lazy } from '../ui/lazy';
import { Page, Reconnecting } from '../ui/pieces';
import { Navigation } from './navigation';

const Admin = lazy(async () => (await import('../admin/admin')).Admin);
const CallLayer = lazy(async () => (await loadVoice()).CallLayer);
const Discover = lazy(async () => (await import('../spheres/discover')).Discover);
const Feed = lazy(async () => (await import('../forum/forum')).Feed);
const Forum = lazy(async () => (await import('../forum/forum')).Forum);
const PostView = lazy(async () => (await import('../forum/post-view')).PostView);
const LobbyView = lazy(async () => (await import('../chat/lobby')).LobbyView);
const Settings = lazy(async () => (await import('../account/settings')).Settings);
const SphereSettings = lazy(async () => (await import('../spheres/settings')).SphereSettings);

interface Location {
  place?: Place;
  sphere?: Sphere;
}

/**
 * `#/c/<channel>[/<message>]`, `#/p/<sphere>/<post>[/<comment>]`, `#/s/<sphere>` for its last
 * channel, or `#/s/<sphere>/<tab>` for its settings.
 */
function locate([page, id, tab]: string[]): Location {
  if (page === 'c' || page === 'p') {
    const place = page === 'c' ? findPlace(Number(id)) : forumOf(Number(id));
    return { place, sphere: place?.sphere };
  }
  const sphere = page === 's' ? state().spheres.find((each) => each.id === Number(id)) : undefined;
  if (!sphere || tab) return { sphere };
  const [places, lastId] = [placesIn(sphere), kept(`last channel ${sphere.id}`)];
  const first = places.find((each) => isForum(each) === (sphere.type === 'FORUM')) ?? places[0];
  return { sphere, place: places.find(({ channel }) => channel.id === lastId) ?? first };
}

function Screen({
  route: [page, id = '', tab = '', part],
  place,
  sphere,
}: Location & { route: string[] }): JSX.Element {
  if (page === 'p')
    return (
      <PostView
        key={`${tab} ${part ?? ''}`}
        postId={Number(tab)}
        commentId={Number(part) || undefined}
      />
    );
  if (place?.sphere && isForum(place)) return <Forum key={place.sphere.id} sphere={place.sphere} />;
  if (place)
    return <ChannelView key={place.channel.id} place={place} linkedId={Number(tab) || undefined} />;
  if (sphere) return <SphereSettings sphere={sphere} tab={tab} />;
  if (page === 'lobby') return <LobbyView />;
  if (page === 'feed') return <Feed />;
  if (page === 'spheres') return <Discover />;
  if (page === 'invite') return <InviteView key={id} code={id} secret={tab} />;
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

function Workspace({ route }: { route: string[] }): JSX.Element {
  const { place, sphere } = locate(route);
  if (sphere) void openMembers(sphere);
  useEffect(() => {
    if (!place?.sphere) return;
    keep(`last channel ${place.sphere.id}`, place.channel.id);
    // Or another tab, by opening another channel, would move this one.
    if (currentRoute().join('/') === `s/${place.sphere.id}`)
      history.replaceState(null, '', `#/c/${place.channel.id}`);
  }, [place?.channel.id, route[0]]);
  return (
    <>
      <Navigation sphere={sphere} openId={place?.channel.id} page={route[0] ?? ''} />
      <main>
        <Reconnecting status={client.status} />
        {state().user.verified === false && session.info?.email_address && <VerifyBanner />}
        {calls.isLoaded && <CallLayer openId={place?.channel.id} />}
        <Screen route={route} place={place} sphere={sphere} />
      </main>
      <Confirmation />
    </>
  );
}

export function App(): JSX.Element {
  useChanges();
  const route = currentRoute();
  const theme = client.state?.settings.theme;
  document.documentElement.style.colorScheme = theme === 'light' || theme === 'dark' ? theme : '';
  if (session.info) showCounts(session.info.instance_name, wholeTally());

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
  if (client.state) return <Workspace route={route} />;
  return route[0] === 'lobby' ? (
    <main class="guest">
      <LobbyView />
    </main>
  ) : (
    <Welcome info={session.info} />
  );
}
