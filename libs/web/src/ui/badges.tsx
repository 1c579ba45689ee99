import { hasBadge, homeOf, type Sphere, type User } from '@eludris/client';
import type { JSX } from 'preact';
import { Icon } from './icon';

function badgeOf(holder: Sphere | User): string | false {
  if ('slug' in holder) return hasBadge(holder, 'VerifiedSphere') && 'Verified sphere';
  if (hasBadge(holder, 'VerifiedBot')) return 'Verified bot';
  return hasBadge(holder, 'VerifiedBotOwner') && 'Owner of a verified bot';
}

export function Badges({ of }: { of: Sphere | User }): JSX.Element | null {
  const [name, home] = [badgeOf(of), 'slug' in of ? undefined : homeOf(of)];
  if (home)
    return (
      <span class="tag origin" title={`Visiting from ${home}`}>
        @{home}
      </span>
    );
  if (!name) return null;
  return (
    <span class="sign verified" role="img" aria-label={name} title={name}>
      <Icon name="verified" />
    </span>
  );
}
