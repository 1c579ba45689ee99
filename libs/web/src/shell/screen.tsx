/** One instance's pages: its channels, posts and spheres' settings. */
import type { Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { ChannelView } from '../chat/channel-view';
import { keep, kept } from '../store/kept';
import { findPlace, forumOf, isForum, placesIn, type Place } from '../store/lookup';
import { openMembers } from '../store/members';
import { currentRoute, route } from '../store/routes';
import { state } from '../store/session';
import { lazy } from '../ui/lazy';
import { NothingHere } from '../ui/pieces';

const Forum = lazy(async () => (await import('../forum/forum')).Forum);
const PostView = lazy(async () => (await import('../forum/post-view')).PostView);
const SphereSettings = lazy(async () => (await import('../spheres/settings')).SphereSettings);

interface Location {
  place?: Place;
  sphere?: Sphere;
}

/**
 * `#/c/<channel>[/<message>]`, `#/p/<sphere>/<post>[/<comment>]`, `#/s/<sphere>` for its last
 * channel, or `#/s/<sphere>/<tab>` for its settings.
 */
export function locate(): Location {
  const [page, id, tab] = currentRoute();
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

export function Screen(): JSX.Element {
  const [[page, , tab = '', part], { place, sphere }] = [currentRoute(), locate()];
  if (sphere) void openMembers(sphere);
  useEffect(() => {
    if (!place?.sphere) return;
    keep(`last channel ${place.sphere.id}`, place.channel.id);
    // Or another tab, by opening another channel, would move this one.
    if (currentRoute().join('/') === `s/${place.sphere.id}`)
      history.replaceState(null, '', route('c', place.channel.id));
  }, [place?.channel.id, page]);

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
  return <NothingHere />;
}
