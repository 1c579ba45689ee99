/** One instance's entries in the navigation. */
import { categoriesOf, peopleIn, type Id, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { Username } from '../people/username';
import { InviteButton } from '../spheres/invite-button';
import { enterCall, loadVoice, offersCalls, statesIn } from '../store/calls';
import {
  bareNameOf,
  channelName,
  forumIn,
  may,
  mayInSphere,
  placesIn,
  sphereName,
  type Place,
} from '../store/lookup';
import { route } from '../store/routes';
import { client, host, state } from '../store/session';
import { levelAt, tallyOf } from '../store/unreads';
import { Action } from '../ui/actions';
import { Badges } from '../ui/badges';
import { ChannelSign } from '../ui/channel-sign';
import { Icon } from '../ui/icon';
import { lazy } from '../ui/lazy';
import { Avatar, Portrait, UnreadMark } from '../ui/pieces';
import { current } from './rail-link';

const Occupants = lazy(async () => (await loadVoice()).Occupants);

export function ChannelLink({ place, openId }: { place: Place; openId?: Id }): JSX.Element {
  const { channel, sphere } = place;
  const other =
    channel.type === 'DIRECT' && peopleIn(channel).find(({ id }) => id !== state().user.id);
  const joins = channel.type === 'VOICE' && offersCalls() && may(place, 'Connect');
  // With a modifier, the link opens elsewhere. Should the code not load, the page says so.
  const join = ({ ctrlKey, metaKey, shiftKey }: MouseEvent) =>
    void (ctrlKey || metaKey || shiftKey || enterCall(channel.id).catch(() => undefined));
  return (
    <>
      <a
        class="item"
        href={route('c', channel.id)}
        aria-current={current(channel.id === openId)}
        onClick={joins ? join : undefined}
      >
        {other ? (
          <Avatar user={other} withStatus />
        ) : sphere ? (
          <ChannelSign place={place} />
        ) : (
          <Portrait name={channelName(channel)} />
        )}
        <bdi class="grow">{other ? bareNameOf(other) : channelName(channel)}</bdi>
        {other && <Username user={other} />}
        {other && !host && other.handle && <Badges of={other} />}
        {host && !sphere && <span class="tag origin">@{host}</span>}
        {levelAt(place) === 'NOTHING' && (
          <span class="sign" role="img" aria-label="Muted">
            <Icon name="muted" />
          </span>
        )}
        <UnreadMark tally={tallyOf([place])} />
      </a>
      {statesIn(channel.id).length > 0 && <Occupants place={place} />}
    </>
  );
}

export const ChannelChoice = ({ place }: { place: Place }): JSX.Element => (
  <>
    {place.sphere ? <ChannelSign place={place} /> : <Icon name="chat" />}
    <bdi>{channelName(place.channel)}</bdi>
    <bdi class="grow muted">{place.sphere && sphereName(place.sphere)}</bdi>
    {host && <span class="tag origin">@{host}</span>}
    <UnreadMark tally={tallyOf([place])} />
  </>
);

export function SphereMenu({ sphere, openId }: { sphere: Sphere; openId?: Id }): JSX.Element {
  const forum = forumIn(sphere);
  return (
    <>
      <div class="top">
        <h2 class="grow">{sphereName(sphere)}</h2>
        <Badges of={sphere} />
        {mayInSphere(sphere, 'InviteOthers') && (
          <InviteButton sphere={sphere} class="quiet" label={<Icon name="plus" />} />
        )}
        <a
          class="quiet"
          href={route('s', sphere.id, 'general')}
          aria-label="Sphere settings"
          title="Sphere settings"
        >
          <Icon name="settings" />
        </a>
      </div>
      <div class="items">
        {host && <p class="muted hosted">on {host}</p>}
        {forum && <ChannelLink place={forum} openId={openId} />}
        {categoriesOf(sphere).map(({ id, name, channels }) => (
          <div key={id}>
            {id !== sphere.id && <h3>{name}</h3>}
            {channels.map((channel) => (
              <ChannelLink key={channel.id} place={{ channel, sphere }} openId={openId} />
            ))}
          </div>
        ))}
      </div>
      {tallyOf(placesIn(sphere)).isUnread && (
        <Action class="link catch-up" onClick={() => client.markAllRead(sphere.id)}>
          Mark this sphere as read
        </Action>
      )}
    </>
  );
}
