import type { Sphere, User } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { isFollowed, nameOf, reading, sphereName, unreadIn } from '../store/lookup';
import { client, session } from '../store/session';

const ICONS = {
  menu: 'M4 6h16M4 12h16M4 18h16',
  plus: 'M12 5v14M5 12h14',
  search: 'M11 4a7 7 0 1 0 0 14 7 7 0 0 0 0-14M16 16l5 5',
  people:
    'M9 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8M2 21c0-8 14-8 14 0M17 5a3.5 3.5 0 0 1 0 7M19 15c2 1 3 3 3 6',
  chat: 'M4 5h16v11H9l-5 4z',
  settings: 'M4 7h9M17 7h3M4 17h3M11 17h9M15 4v6M9 14v6',
  send: 'M4 4l17 8-17 8 3-8zM7 12h7',
  reply: 'M10 5l-6 6 6 6M4 11h10c4 0 6 3 6 8',
  edit: 'M4 20l1-5L16 4l4 4L9 19z',
  remove: 'M5 7h14M10 4h4M7 7l1 13h8l1-13',
  smile: 'M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18M8 14c2 3 6 3 8 0M9 9v1M15 9v1',
  flag: 'M5 21V4h14l-3 5 3 5H5',
};

export const Icon = ({ name }: { name: keyof typeof ICONS }): JSX.Element => (
  <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
    <path d={ICONS[name]} />
  </svg>
);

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
  return (
    <span class="portrait" style={{ background: `hsl(${hue} 50% 30%)` }}>
      {src ? (
        <img src={src} alt="" loading="lazy" />
      ) : (
        <span aria-hidden="true">{letters[0]?.toUpperCase()}</span>
      )}
      {children}
    </span>
  );
}

const imageUrl = (bucket: string, id: number | undefined) =>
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

export function UnreadMark({ channels }: { channels: { id: number }[] }): JSX.Element | null {
  const { isUnread, mentions } = unreadIn(channels.filter(({ id }) => id !== reading.channelId));
  if (mentions > 0)
    return (
      <span
        class="badge"
        role="img"
        aria-label={mentions === 1 ? '1 mention' : `${mentions} mentions`}
      >
        {mentions}
      </span>
    );
  return isUnread ? <span class="badge dot" role="img" aria-label="unread" /> : null;
}

export function Person({
  user,
  sphere,
  children,
}: {
  user: User;
  sphere?: Sphere;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <li class="entry">
      <Avatar user={user} withStatus={sphere !== undefined || isFollowed(user)} />
      <span class="grow">
        <bdi>{nameOf(user, sphere)}</bdi> {user.bot && <span class="tag">bot</span>}
        <small class="muted">{user.status.text ?? `@${user.username}`}</small>
      </span>
      {children}
    </li>
  );
}

export function TopBar({
  title,
  children,
}: {
  title: ComponentChildren;
  children?: ComponentChildren;
}): JSX.Element {
  return (
    <header class="top">
      <button
        type="button"
        class="quiet narrow-only"
        aria-label="Menu"
        onClick={() => document.body.classList.add('menu-open')}
      >
        <Icon name="menu" />
      </button>
      <h1>{title}</h1>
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

export const Reconnecting = ({ status }: { status: string }): JSX.Element => (
  <div role="status">{status === 'reconnecting' && <p class="banner">Reconnecting…</p>}</div>
);
