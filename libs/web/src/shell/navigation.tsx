import { isAdmin } from '@eludris/client';
import type { JSX } from 'preact';
import { standing, turnOff, turnOn } from '../notifications/permission';
import { NewGroup } from '../people/groups';
import { drawer, setDrawer } from '../store/changes';
import { session } from '../store/home';
import { fromAll, instances, listedByAll, tallyOfAll } from '../store/instances';
import { nameOf } from '../store/lookup';
import { currentRoute } from '../store/routes';
import { state } from '../store/session';
import { Action } from '../ui/actions';
import { Contained } from '../ui/contained';
import { Icon } from '../ui/icon';
import { Avatar, UnreadMark } from '../ui/pieces';
import { current, RailLink } from './rail-link';
import { Switcher } from './switcher';

const Offer = (): JSX.Element => (
  <div class="row offer">
    <span>Be told of new messages?</span>
    <Action class="primary" onClick={turnOn}>
      Notify me
    </Action>
    <Action onClick={turnOff}>No</Action>
  </div>
);

const requestCount = (): number =>
  fromAll(
    ({ client }) => client.state?.relationships.filter(({ status }) => status === 'INCOMING') ?? [],
  ).length;

const markEverythingRead = (): Promise<unknown> =>
  Promise.all(
    fromAll(({ client, tally }) => (tally('whole').isUnread ? client.markAllRead() : [])),
  );

function HomeMenu({ page }: { page: string }): JSX.Element {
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
        {listedByAll('personal').map(({ route, host, link }) => (
          <Contained key={route} host={host}>
            {link}
          </Contained>
        ))}
      </div>
      {tallyOfAll('whole').isUnread && (
        <Action class="link catch-up" onClick={markEverythingRead}>
          Mark everything as read
        </Action>
      )}
    </>
  );
}

/** On a phone this covers the page. Choosing a sphere leaves it open, for choosing a channel next. */
function closeMenu({ target, currentTarget }: Event): void {
  if (target === currentTarget || (target as Element).closest('.menu a, [href="#/spheres"]'))
    setDrawer(false);
}

export function Navigation(): JSX.Element {
  const [{ user }, [page = '']] = [state(), currentRoute()];
  const [open] = fromAll((instance) => (instance.showsSphere() ? instance : []));
  return (
    <div class={drawer.isOpen ? 'navigation open' : 'navigation'} onClick={closeMenu}>
      <nav class="rail" aria-label="Spheres">
        <RailLink
          href="#/"
          name="Home"
          isCurrent={!open && page !== 'spheres'}
          tally={tallyOfAll('personal')}
        >
          <span class="portrait plain">
            <Icon name="chat" />
          </span>
        </RailLink>
        {instances().map(({ host, SphereLinks }) => (
          <Contained key={host} host={host}>
            <SphereLinks />
          </Contained>
        ))}
        <RailLink href="#/spheres" name="Find or create a sphere" isCurrent={page === 'spheres'}>
          <span class="portrait plain">
            <Icon name="plus" />
          </span>
        </RailLink>
        <Switcher />
      </nav>
      <nav class="menu" aria-label="Channels">
        {open ? (
          <Contained key={open.host} host={open.host}>
            <open.SphereMenu />
          </Contained>
        ) : (
          <HomeMenu page={page} />
        )}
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
