import {
  categoriesOf,
  channelsOf,
  isAdmin,
  peopleIn,
  type Channel,
  type Id,
  type Sphere,
} from '@eludris/client';
import type { JSX } from 'preact';
import { NewGroup } from '../people/people';
import { Invites } from '../spheres/discover';
import { channelName, isConversation, mayInSphere, nameOf, sphereName } from '../store/lookup';
import { session, state } from '../store/session';
import { Opens } from '../ui/dialogs';
import { Avatar, Icon, Portrait, SphereIcon, UnreadMark } from '../ui/pieces';

const current = (isCurrent: boolean) => (isCurrent ? 'page' : undefined);

function ChannelLink({ channel, openId }: { channel: Channel; openId?: Id }): JSX.Element {
  const other =
    channel.type === 'DIRECT' && peopleIn(channel).find(({ id }) => id !== state().user.id);
  return (
    <a class="item" href={`#/c/${channel.id}`} aria-current={current(channel.id === openId)}>
      {other ? (
        <Avatar user={other} withStatus />
      ) : isConversation(channel) ? (
        <Portrait name={channelName(channel)} />
      ) : (
        <span aria-hidden="true">#</span>
      )}
      <bdi class="grow">{channelName(channel)}</bdi>
      <UnreadMark channels={[channel]} />
    </a>
  );
}

function SphereMenu({ sphere, openId }: { sphere: Sphere; openId?: Id }): JSX.Element {
  return (
    <>
      <div class="top">
        <h2 class="grow">{sphereName(sphere)}</h2>
        {mayInSphere(sphere, 'InviteOthers') && (
          <Opens title="Invite people" class="quiet" label={<Icon name="plus" />}>
            {() => <Invites sphere={sphere} />}
          </Opens>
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
        {categoriesOf(sphere).map(({ id, name, channels }) => (
          <div key={id}>
            {id !== sphere.id && <h3>{name}</h3>}
            {channels.map((channel) => (
              <ChannelLink key={channel.id} channel={channel} openId={openId} />
            ))}
          </div>
        ))}
      </div>
    </>
  );
}

function HomeMenu({ openId, page }: { openId?: Id; page: string }): JSX.Element {
  const { conversations, relationships } = state();
  const requests = relationships.filter(({ status }) => status === 'INCOMING').length;
  return (
    <>
      <div class="top">
        <h2 class="grow">{session.info?.instance_name}</h2>
      </div>
      <div class="items">
        <a class="item" href="#/" aria-current={current(page === '')}>
          <Icon name="people" /> <span class="grow">Friends</span>
          {requests > 0 && <span class="badge">{requests}</span>}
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
        {conversations.toReversed().map((channel) => (
          <ChannelLink key={channel.id} channel={channel} openId={openId} />
        ))}
      </div>
    </>
  );
}

/** On a phone this covers the page, until a link in it or the backdrop is tapped. */
function closeMenu({ target, currentTarget }: Event): void {
  if (target === currentTarget || (target as Element).closest('a'))
    document.body.classList.remove('menu-open');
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
  const { spheres, conversations, user } = state();
  return (
    <div class="navigation" onClick={closeMenu}>
      <nav class="rail" aria-label="Spheres">
        <a
          href="#/"
          aria-label="Home"
          title="Home"
          aria-current={current(!sphere && page !== 'spheres')}
        >
          <span class="portrait plain">
            <Icon name="chat" />
          </span>
          <UnreadMark channels={conversations} />
        </a>
        {spheres.map((each) => (
          <a
            key={each.id}
            href={`#/s/${each.id}`}
            aria-label={sphereName(each)}
            title={sphereName(each)}
            aria-current={current(each === sphere)}
          >
            <SphereIcon sphere={each} />
            <UnreadMark channels={channelsOf(each)} />
          </a>
        ))}
        <a
          href="#/spheres"
          aria-label="Find or create a sphere"
          title="Find or create a sphere"
          aria-current={current(page === 'spheres')}
        >
          <span class="portrait plain">
            <Icon name="plus" />
          </span>
        </a>
      </nav>
      <nav class="menu" aria-label="Channels">
        {sphere ? (
          <SphereMenu sphere={sphere} openId={openId} />
        ) : (
          <HomeMenu openId={openId} page={page} />
        )}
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
