import type { Contact, Id } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { client } from '../store/session';
import { Action, Problem } from '../ui/actions';
import { counted } from '../ui/formats';
import { tellOtherTabs, useWatched } from './watching';

function OtherKeys({
  userId,
  contact: { otherKeys },
  children,
}: {
  userId: Id;
  contact: Contact;
  children: ComponentChildren;
}): JSX.Element | null {
  async function acceptAll(): Promise<void> {
    for (const key of otherKeys) await client.encryption.accept(userId, key);
  }
  if (otherKeys.length === 0) return null;
  return (
    <>
      <h3>{counted(otherKeys.length, 'other key')}</h3>
      <p>{children}</p>
      <div class="row">
        <Action
          confirm="If someone has forged a key, you will see their messages under that name. They are marked as signed with an earlier key."
          onClick={acceptAll}
        >
          Show those messages
        </Action>
      </div>
    </>
  );
}

const OwnOtherKeys = ({ userId, contact }: { userId: Id; contact: Contact }): JSX.Element => (
  <div class="form">
    <OtherKeys {...{ userId, contact }}>
      Messages that were signed in your name with another key stay hidden. If you have ever started
      over, they may be yours. If not, someone is posing as you.
    </OtherKeys>
    {contact.otherKeys.length === 0 && <p>No other key waits for your answer.</p>}
    {contact.state === 'changed' && (
      <div class="row">
        <Action onClick={() => client.encryption.accept(userId, contact.key)}>
          Keep them hidden
        </Action>
      </div>
    )}
  </div>
);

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
  if (userId === client.state?.user.id) return <OwnOtherKeys {...{ userId, contact }} />;
  const accepting = (act: () => Promise<void>) => () =>
    act()
      .then(tellOtherTabs)
      .then(state === 'changed' ? onAccept : undefined);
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
          <Action onClick={accepting(() => client.encryption.accept(userId, contact.key))}>
            Accept without comparing
          </Action>
        )}
      </div>
      <OtherKeys {...{ userId, contact }}>
        Messages that were signed as {who} with another key stay hidden, and the safety number says
        nothing about them. Show them only if {who} tells you that they have started over.
      </OtherKeys>
    </div>
  );
}
