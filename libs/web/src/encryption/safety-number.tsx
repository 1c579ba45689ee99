import type { Id } from '@eludris/client';
import type { JSX } from 'preact';
import { client } from '../store/session';
import { Action, Problem } from '../ui/actions';
import { counted } from '../ui/formats';
import { useWatched } from './watching';

export function SafetyNumber({
  userId,
  name,
  onAccept,
}: {
  userId: Id;
  name: string;
  onAccept?: () => unknown;
}): JSX.Element {
  const { value: contact, error } = useWatched(() => client.encryption.contact(userId), userId);
  if (!contact) return <Problem error={error} />;
  const [{ state, safetyNumber, untrustedSessions }, who] = [contact, <bdi>{name}</bdi>];
  if (state === 'no-key') return <p>{who} has not set up encryption.</p>;
  const accepting = (act: () => Promise<void>) => () =>
    act().then(state === 'changed' ? onAccept : undefined);
  return (
    <div class="form">
      {state === 'changed' && (
        <p class="problem">
          The key of {who} has changed. They may have started over, or someone may be posing as
          them. Ask them some other way before you accept it.
        </p>
      )}
      {safetyNumber ? (
        <>
          <p>
            Compare this with what {who} sees for you, in person or in a call somewhere else. If it
            is the same, nobody stands between you.
          </p>
          <code class="secret-code" aria-label="Safety number">
            {safetyNumber}
          </code>
        </>
      ) : (
        <p>There is a number to compare once this device has your own key.</p>
      )}
      {untrustedSessions > 0 && (
        <p class="muted">
          {who} has {counted(untrustedSessions, 'untrusted session')}: logged in to their account,
          and without their key.
        </p>
      )}
      <div class="row">
        {state === 'verified' && <span class="tag">verified</span>}
        {state !== 'verified' && safetyNumber && (
          <Action
            class="primary"
            onClick={accepting(() => client.encryption.verify(userId, safetyNumber))}
          >
            It is the same
          </Action>
        )}
        {state === 'changed' && (
          <Action onClick={accepting(() => client.encryption.accept(userId))}>
            Accept without comparing
          </Action>
        )}
      </div>
    </div>
  );
}
