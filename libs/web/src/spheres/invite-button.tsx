import type { Sphere } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { Opens } from '../ui/dialogs';
import { lazy } from '../ui/lazy';

const Invites = lazy(async () => (await import('./invites')).Invites);

export const InviteButton = ({
  sphere,
  ...look
}: {
  sphere: Sphere;
  class: string;
  label?: ComponentChildren;
}): JSX.Element => (
  <Opens title="Invite people" {...look}>
    {() => <Invites sphere={sphere} />}
  </Opens>
);
