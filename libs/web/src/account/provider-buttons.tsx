import type { JSX } from 'preact';
import type { Purpose } from '../store/providers';
import { session } from '../store/home';
import { Action } from '../ui/actions';

export const takesPasswords = (): boolean => session.info?.sign_in?.passwords ?? true;

export const providers = (): { id: string; name: string }[] =>
  session.info?.sign_in?.providers ?? [];

export const ProviderButton = ({
  id,
  purpose,
  children,
}: {
  id: string;
  purpose: Purpose;
  children: string;
}): JSX.Element => (
  <Action onClick={async () => (await import('../store/providers')).leaveForProvider(id, purpose)}>
    {children}
  </Action>
);
