import type { User } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { nameOf, type Place } from '../store/lookup';
import { Dialog } from '../ui/dialogs';
import { lazy } from '../ui/lazy';

const Profile = lazy(async () => (await import('./profile')).Profile);

/** Among messages it is no stop for Tab, as there are hundreds. A message's menu has it too. */
export function ProfileButton({
  user,
  place,
  class: kind,
  isTabbable,
  children,
}: {
  user: User;
  place: Place;
  class: string;
  isTabbable?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        class={kind}
        tabIndex={isTabbable ? 0 : -1}
        onClick={() => setOpen(true)}
      >
        {children}
      </button>
      {isOpen && (
        <Dialog title={`About ${nameOf(user, place.sphere)}`} onClose={() => setOpen(false)}>
          <Profile user={user} place={place} />
        </Dialog>
      )}
    </>
  );
}
