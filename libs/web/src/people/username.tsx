import type { Sphere, User } from '@eludris/client';
import type { JSX } from 'preact';
import { bareNameOf, bareUsernameOf } from '../store/lookup';

/** Follows a display name or a nickname. Anyone can take someone else's, but not their username. */
export function Username({ user, sphere }: { user: User; sphere?: Sphere }): JSX.Element | null {
  // `Badges` shows a visitor's home.
  const username = bareUsernameOf(user);
  if (bareNameOf(user, sphere).toLowerCase() === username) return null;
  return <small class="username muted">@{username}</small>;
}
