import { categoriesOf, isAdmin, peopleIn, type Id, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { standing, turnOff, turnOn } from '../notifications/permission';
import { NewGroup } from '../people/groups';
import { InviteButton } from '../spheres/invite-button';
import { enterCall, loadVoice, offersCalls, statesIn } from '../store/calls';
import { drawer, setDrawer } from '../store/changes';
import {
  allPlaces,
  channelName,
  forumIn,
  may,
  mayInSphere,
  nameOf,
  placesIn,
  sphereName,
  type Place,
} from '../store/lookup';
import { client, session, state } from '../store/session';
import { levelAt, requestCount, tallyOf, withRequests, type Tally } from '../store/unreads';
import { Action } from '../ui/actions';
import { Badges } from '../ui/badges';
import { ChannelSign } from '../ui/channel-sign';
import { Icon } from '../ui/icon';
import { lazy } from '../ui/lazy';
import { Avatar, inWords, Portrait, SphereIcon, UnreadMark } from '../ui/pieces';
import { byActivity } from './order';
import { Switcher } from './switcher';

const Occupants = lazy(async () => (await loadVoice()).Occupants);

const current = (isCurrent: boolean) => (isCurrent ? 'page' : undefined);

function ChannelLink({ place, openId }: { place: Place; openId?: Id }): JSX.Element {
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
        href={`#/c/${channel.id}`}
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
        <bdi class="grow">{channelName(channel)}</bdi>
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

/** Without a sphere it is for everything. */
const MarkAllRead = ({ sphere }: { sphere?: Sphere }): JSX.Element | null =>
  tallyOf(sphere ? placesIn(sphere) : allPlaces()).isUnread ? (
    <Action class="link catch-up" onClick={() => client.markAllRead(sphere?.id)}>
      {sphere ? 'Mark this sphere as read' : 'Mark everything as read'}
    </Action>
  ) : null;

const Offer = (): JSX.Element => (
  <div class="row offer">
    <span>Be told of new messages?</span>
    <Action class="primary" onClick={turnOn}>
      Notify me
    </Action>
    <Action onClick={turnOff}>No</Action>
  </div>
);

function SphereMenu({ sphere, openId }: { sphere: Sphere; openId?: Id }): JSX.Element {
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
          href={`#/s/${sphere.id}/general`}
          aria-label="Sphere settings"
          title="Sphere settings"
        >
          <Icon name="settings" />
        </a>
      </div>
      <div class="items">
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
    </>
  );
}

function HomeMenu({ openId, page }: { openId?: Id; page: string }): JSX.Element {
  return (
    <>
      <div class="top">
        <h2 class="grow">{session.info?.instance_name}</h2>
      </div>
      <div class="items">
        <a class="item" href="#/" aria-current={current(page === '')}>
          <Icon name="people" /> <span class="grow">Friends</span>
          <UnreadMark tally={{ isUnread: false, count: requestCount() }} />
        </a>
        <a class="item" href="#/feed" aria-current={current(page === 'feed')}>
          <Icon name="posts" /> Feed
        </a>
        {session.info?.lobby && (
          <a class="item" href="#/lobby" aria-current={current(page === 'lobby')}>
            <Icon name="chat" /> Lobby
          </a>
        )}
        {isAdmin(state().user) && (
          <a class="item" href="#/admin" aria-current={current(page === 'admin')}>
            <Icon name="flag" /> Administration
          </a>
        )}
        <div class="row">
          <h3 class="grow">Conversations</h3>
          <NewGroup />
        </div>
        {byActivity(placesIn()).map((place) => (
          <ChannelLink key={place.channel.id} place={place} openId={openId} />
        ))}
      </div>
    </>
  );
}

const RailLink = ({
  href,
  name,
  isCurrent,
  tally,
  children,
}: {
  href: string;
  name: string;
  isCurrent: boolean;
  tally: Tally;
  children: JSX.Element;
}): JSX.Element => (
  <a
    href={href}
    aria-label={name}
    aria-description={inWords(tally)}
    title={name}
    aria-current={current(isCurrent)}
  >
    {children}
    <UnreadMark tally={tally} />
  </a>
);

/** On a phone this covers the page. Choosing a sphere leaves it open, for choosing a channel next. */
function closeMenu({ target, currentTarget }: Event): void {
  if (target === currentTarget || (target as Element).closest('.menu a, [href="#/spheres"]'))
    setDrawer(false);
}

export function Navigation({
  sphere,
  openId,
  page,
}: {
  sphere?: Sphere;
  openId?: Id;
  page: string;
}): JSX.Element {
  const { spheres, user } = state();
  return (
    <div class={drawer.isOpen ? 'navigation open' : 'navigation'} onClick={closeMenu}>
      <nav class="rail" aria-label="Spheres">
        <RailLink
          href="#/"
          name="Home"
          isCurrent={!sphere && page !== 'spheres'}
          tally={withRequests(tallyOf(placesIn()))}
        >
          <span class="portrait plain">
            <Icon name="chat" />
          </span>
        </RailLink>
        {spheres.map((each) => (
          <RailLink
            key={each.id}
            href={`#/s/${each.id}`}
            name={sphereName(each)}
            isCurrent={each === sphere}
            tally={tallyOf(placesIn(each))}
          >
            <SphereIcon sphere={each} />
          </RailLink>
        ))}
        <RailLink
          href="#/spheres"
          name="Find or create a sphere"
          isCurrent={page === 'spheres'}
          tally={tallyOf([])}
        >
          <span class="portrait plain">
            <Icon name="plus" />
          </span>
        </RailLink>
        <Switcher />
      </nav>
      <nav class="menu" aria-label="Channels">
        {sphere ? (
          <SphereMenu sphere={sphere} openId={openId} />
        ) : (
          <HomeMenu openId={openId} page={page} />
        )}
        <MarkAllRead sphere={sphere} />
        {standing() === 'unasked' && <Offer />}
        <a class="item me" href="#/settings">
          <Avatar user={user} withStatus /> <bdi class="grow">{nameOf(user)}</bdi>{' '}
          <span class="row" role="img" aria-label="Your settings">
            <Icon name="settings" />
          </span>
        </a>
      </nav>
    </div>
  );
}
