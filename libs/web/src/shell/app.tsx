import type { JSX } from 'preact';
import { Welcome } from '../account/welcome';
import { RecoveryCodeBanner } from '../chat/sealing';
import { showCounts } from '../notifications/counts';
import { Friends } from '../people/friends';
import { PluginFailures } from '../plugins/failures';
import { InviteView } from '../spheres/invited';
import { address, useChanges } from '../store/changes';
import { home, session } from '../store/home';
import { fromAll, instances, tallyOfAll } from '../store/instances';
import { state } from '../store/session';
import { Confirmation } from '../ui/confirmation';
import { Contained } from '../ui/contained';
import { lazy } from '../ui/lazy';
import { NothingHere, Page, Reconnecting } from '../ui/pieces';
import { Navigation } from './navigation';

const Admin = lazy(async () => (await import('../admin/admin')).Admin);
const confirming = () => import('../account/confirm-address');
const ConfirmAddress = lazy(async () => (await confirming()).ConfirmAddress);
const ConfirmBanner = lazy(async () => (await confirming()).ConfirmBanner);
const Discover = lazy(async () => (await import('../spheres/discover')).Discover);
const Feed = lazy(async () => (await import('../forum/forum')).Feed);
const LobbyView = lazy(async () => (await import('../chat/lobby')).LobbyView);
const Settings = lazy(async () => (await import('../account/settings')).Settings);
const Join = lazy(async () => (await import('../federation/join')).Join);

/** The pages that belong to no sphere or conversation. */
function homePage([page, id = '', tab = '']: string[]): JSX.Element | undefined {
  if (page === 'lobby' && session.info?.lobby) return <LobbyView />;
  if (page === 'feed') return <Feed />;
  if (page === 'spheres') return <Discover />;
  if (page === 'invite') return <InviteView key={id} code={id} secret={tab} />;
  if (page === 'settings') return <Settings tab={id} />;
  if (page === 'admin' || page === 'claim') return <Admin page={page} part={id} />;
  if (page === 'join') return <Join key={id} typed={id} />;
  return page === '' ? <Friends /> : undefined;
}

function Screen(): JSX.Element {
  const { host, route } = address();
  const [own, instance] = [
    host === undefined && homePage(route),
    instances().find((each) => each.host === host),
  ];
  if (own) return own;
  if (!instance)
    return state().visits?.some((visit) => visit.instance === host) ? (
      <Page title={host ?? ''}>Connecting…</Page>
    ) : (
      <NothingHere />
    );
  const broken = (
    <Page title={host ?? ''}>This instance has sent something that cannot be shown.</Page>
  );
  return (
    <Contained key={host} host={host} instead={broken}>
      <instance.Screen />
    </Contained>
  );
}

const Workspace = (): JSX.Element => (
  <>
    <Navigation />
    <main>
      <Reconnecting status={home.status} />
      <PluginFailures />
      <RecoveryCodeBanner />
      {state().user.verified === false && session.info?.email_address && <ConfirmBanner />}
      {fromAll(({ host, Calls }) => (
        <Contained key={host} host={host}>
          <Calls />
        </Contained>
      ))}
      <Screen />
    </main>
    <Confirmation />
  </>
);

export function App(): JSX.Element {
  useChanges();
  const theme = home.state?.settings.theme;
  document.documentElement.style.colorScheme = theme === 'light' || theme === 'dark' ? theme : '';
  if (session.info) showCounts(session.info.instance_name, tallyOfAll('whole'));

  if (
    !session.info ||
    session.isReturning ||
    (home.token && !home.state && home.status !== 'closed')
  ) {
    return (
      <main class="welcome">
        <p role="status">{session.notice ?? 'Connecting…'}</p>
      </main>
    );
  }
  const deadline = session.info.email_address && home.state?.user.confirm_by;
  if (deadline)
    return (
      <>
        <ConfirmAddress deadline={deadline} />
        <Confirmation />
      </>
    );
  if (home.state) return <Workspace />;
  return address().route[0] === 'lobby' && session.info.lobby ? (
    <main class="guest">
      <LobbyView />
    </main>
  ) : (
    <Welcome info={session.info} />
  );
}
