import type { Sphere, User } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { setDrawer } from '../store/changes';
import { tallyOfAll, type Tally } from '../store/instances';
import { bareNameOf, handleOf, isFollowed, nameOf, sphereName } from '../store/lookup';
import { session } from '../store/home';
import { client, host } from '../store/session';
import { Badges } from './badges';
import { Icon } from './icon';
import { Picture } from './picture';

/** Through Effis, so that no other host learns who is looking. */
export const proxied = (url: string): string =>
  `${session.info?.effis_url ?? ''}/proxy?url=${encodeURIComponent(url)}`;

export function Portrait({
  name,
  src,
  children,
}: {
  name: string;
  src?: string;
  children?: ComponentChildren;
}): JSX.Element {
  const letters = Array.from(name);
  const hue = letters.reduce((sum, letter) => (sum * 31 + (letter.codePointAt(0) ?? 0)) % 360, 0);
  const initial = <span aria-hidden="true">{letters[0]?.toUpperCase()}</span>;
  return (
    <span class="portrait" style={{ background: `hsl(${hue} 50% 30%)` }}>
      {src ? (
        <Picture src={src} alt="">
          {initial}
        </Picture>
      ) : (
        initial
      )}
      {children}
    </span>
  );
}

export const imageUrl = (bucket: string, id: number | undefined): string | undefined =>
  id === undefined ? undefined : client.fileUrl({ bucket, id }, { size: 128 });

export function Avatar({ user, withStatus }: { user: User; withStatus?: boolean }): JSX.Element {
  const status = user.status.type.toLowerCase();
  return (
    <Portrait name={nameOf(user)} src={imageUrl('avatars', user.avatar)}>
      {withStatus && <span class={`status ${status}`} role="img" aria-label={status} />}
    </Portrait>
  );
}

export const SphereIcon = ({ sphere }: { sphere: Sphere }): JSX.Element => (
  <Portrait name={sphereName(sphere)} src={imageUrl('sphere-icons', sphere.icon)} />
);

export const shortCount = (count: number): string => (count > 99 ? '99+' : `${count}`);

/** Also for a link or a button whose own label hides the mark in it from a screen reader. */
export const inWords = ({ isUnread, count }: Tally): string | undefined =>
  count > 0 ? `${count} for you` : isUnread ? 'unread' : undefined;

export function UnreadMark({ tally }: { tally: Tally }): JSX.Element | null {
  const [words, { count }] = [inWords(tally), tally];
  if (!words) return null;
  return count > 0 ? (
    <span class="badge" role="img" aria-label={words} data-count={shortCount(count)} />
  ) : (
    <span class="badge dot" role="img" aria-label={words} />
  );
}

export const PersonLine = ({ user, sphere }: { user: User; sphere?: Sphere }): JSX.Element => (
  <>
    <Avatar user={user} withStatus={sphere !== undefined || isFollowed(user)} />
    <span class="grow">
      <bdi>{bareNameOf(user, sphere)}</bdi> {user.bot && <span class="tag">bot</span>}{' '}
      <Badges of={user} />
      <small class="muted">
        {(!(host && !sphere) && user.status.text) ||
          `@${sphere ? (user.handle ?? user.username) : handleOf(user)}`}
      </small>
    </span>
  </>
);

export const Person = ({
  user,
  children,
}: {
  user: User;
  children?: ComponentChildren;
}): JSX.Element => (
  <li class="entry">
    <PersonLine user={user} />
    {children}
  </li>
);

export function TopBar({
  title,
  children,
}: {
  title: ComponentChildren;
  children?: ComponentChildren;
}): JSX.Element {
  const tally = tallyOfAll('whole');
  return (
    <header class="top">
      <button
        type="button"
        class="quiet narrow-only"
        aria-label="Menu"
        aria-description={inWords(tally)}
        onClick={() => setDrawer(true)}
      >
        <Icon name="menu" />
        <UnreadMark tally={tally} />
      </button>
      {host ? (
        <div class="hosted-title">
          <h1>{title}</h1>
          <small class="muted">on {host}</small>
        </div>
      ) : (
        <h1>{title}</h1>
      )}
      {children}
    </header>
  );
}

export const Page = ({
  title,
  children,
}: {
  title: string;
  children: ComponentChildren;
}): JSX.Element => (
  <>
    <TopBar title={title} />
    <div class="page">
      <div>{children}</div>
    </div>
  </>
);

export const NothingHere = (): JSX.Element => (
  <Page title="Nothing here">
    <p>
      This place is gone, or you can no longer see it. <a href="#/">Go home</a>
    </p>
  </Page>
);

export const Reconnecting = ({ status }: { status: string }): JSX.Element => (
  <div role="status">{status === 'reconnecting' && <p class="banner">Reconnecting…</p>}</div>
);
