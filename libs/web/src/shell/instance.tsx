/** This copy's instance, for the frame that shows all of them. */
import type { JSX } from 'preact';
import { Acquaintance } from '../people/relationship';
import { calls, loadVoice } from '../store/calls';
import type { Instance, Listed } from '../store/instances';
import { allPlaces, channelName, placesIn, sphereName, type Place } from '../store/lookup';
import { currentRoute, route } from '../store/routes';
import { client, host, state } from '../store/session';
import { markerOf, tallyOf, withRequests } from '../store/unreads';
import { lazy } from '../ui/lazy';
import { SphereIcon } from '../ui/pieces';
import { ChannelChoice, ChannelLink, SphereMenu } from './menus';
import { RailLink } from './rail-link';
import { locate, Screen } from './screen';

const CallLayer = lazy(async () => (await loadVoice()).CallLayer);

const placesOf = (part: 'personal' | 'whole'): Place[] =>
  part === 'whole' ? allPlaces() : placesIn();

function listed(place: Place): Listed {
  const { channel, sphere } = place;
  const [page, id] = currentRoute();
  return {
    host,
    route: route('c', channel.id),
    names: [channelName(channel), sphere && `${sphereName(sphere)} ${channelName(channel)}`],
    // One that has no message yet counts from when it was made.
    activity: markerOf(channel.id)?.last_message_id || channel.id,
    link: <ChannelLink place={place} openId={page === 'c' ? Number(id) : undefined} />,
    choice: <ChannelChoice place={place} />,
  };
}

/** `mark` goes on each sphere's icon. */
export function SphereLinks({ mark, note }: { mark?: JSX.Element; note?: string }): JSX.Element {
  const open = locate().sphere;
  return (
    <>
      {state().spheres.map((sphere) => (
        <RailLink
          key={sphere.id}
          href={route('s', sphere.id)}
          name={sphereName(sphere) + (note ?? '')}
          isCurrent={sphere === open}
          tally={tallyOf(placesIn(sphere))}
        >
          <SphereIcon sphere={sphere} />
          {mark}
        </RailLink>
      ))}
    </>
  );
}

export const instance: Instance = {
  host,
  client,
  tally: (part) => withRequests(tallyOf(placesOf(part))),
  listed: (part) => placesOf(part).map(listed),
  showsSphere: () => locate().sphere !== undefined,
  SphereLinks: () => <SphereLinks />,
  SphereMenu() {
    const { sphere, place } = locate();
    return sphere ? <SphereMenu sphere={sphere} openId={place?.channel.id} /> : null;
  },
  Screen,
  Calls: () => (calls.isLoaded ? <CallLayer openId={locate().place?.channel.id} /> : null),
  Acquaintance,
};
