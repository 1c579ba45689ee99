/** Above the composer. An obstacle takes its place. */
import type { Id } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { changed } from '../store/changes';
import { keep, kept } from '../store/kept';
import { isFollowed, peopleAt, type Place } from '../store/lookup';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';
import { KeyButton, Lock, SetUpLink, TurnOn, type OnStatus } from './lock';
import { nameAt, tellOtherTabs, usePlaceStatus, useWatched } from './watching';
import { isAskedToPair, KeySettingsLink } from './way-back';

const Notice = (props: {
  text: ComponentChildren;
  blocks?: boolean;
  children?: ComponentChildren;
}): JSX.Element => (
  <div class={props.blocks ? 'sealing-notice obstacle' : 'sealing-notice'} role="status">
    <Icon name="lock" />
    <span class="grow">{props.text}</span>
    {props.children}
  </div>
);

const Review = ({ place }: { place: Place }): JSX.Element => (
  <Opens title="Who can read">{() => <Lock place={place} />}</Opens>
);

function Offer({ place, status }: OnStatus): JSX.Element | null {
  const name = `not encrypting ${place.channel.id}`;
  if (
    kept(name) ||
    !peopleAt(place).every(isFollowed) ||
    !status.waiting.every(({ hasKey }) => hasKey)
  )
    return null;
  function decline(): void {
    keep(name, true);
    changed();
  }
  return (
    <Notice text="You both have keys, so this DM can be encrypted.">
      <TurnOn status={status} />
      <Action onClick={decline}>No thanks</Action>
    </Notice>
  );
}

function AskingDevices(): JSX.Element | null {
  const { value: own } = useWatched(() => client.encryption.status(), undefined);
  if (own?.state !== 'trusted' || !isAskedToPair(own)) return null;
  return (
    <Notice text="Another of your sessions asks for your key.">
      <KeySettingsLink class="button">Review</KeySettingsLink>
    </Notice>
  );
}

function NeedsKey(): JSX.Element {
  const { value: own, error } = useWatched(() => client.encryption.status(), undefined);
  if (!own && !error) return <Notice blocks text="This is encrypted." />;
  const isFirst = own?.state === 'none';
  return (
    <Notice
      blocks
      text={
        isFirst
          ? 'This is encrypted. Set up a key to read and write here.'
          : 'This is encrypted, and this device does not have your key.'
      }
    >
      <SetUpLink isFirst={isFirst} />
    </Notice>
  );
}

function VerifyAgain({ place, status, userId }: OnStatus & { userId: Id }): JSX.Element {
  async function dismiss(): Promise<void> {
    const { state, key } = await client.encryption.contact(userId);
    // A key that their old one has not signed needs an answer of its own.
    if (state !== 'changed') await client.encryption.accept(userId, key);
    tellOtherTabs();
  }
  return (
    <Notice
      text={
        <>
          Your safety number with <bdi>{nameAt(place, userId)}</bdi> has changed, as it does after a
          lost device. They are not verified until you compare it again.
        </>
      }
    >
      <KeyButton {...{ place, status, userId }} label="Verify again" />
      <Action onClick={dismiss}>Dismiss</Action>
    </Notice>
  );
}

function Obstacle({ place, status }: OnStatus): JSX.Element {
  const { state, reason } = status;
  if (state === 'needs-key') return <NeedsKey />;
  return (
    <Notice blocks text={reason}>
      {(state !== 'waiting' || status.members.some(({ wasRemoved }) => wasRemoved)) &&
        state !== 'unsupported' && <Review place={place} />}
    </Notice>
  );
}

function MostPressing({ place, status }: OnStatus): JSX.Element | null {
  if (status.state === 'off') return <Offer {...{ place, status }} />;
  const [{ state, mayAdd }, [userId]] = [status, status.changed];
  const isOwn = userId === client.state?.user.id;
  if (userId !== undefined && (state === 'ready' || state === 'changed-key'))
    return (
      <Notice
        blocks={state !== 'ready'}
        text={
          isOwn ? (
            'Another key than your present one has been here under your name.'
          ) : (
            <>
              The key of <bdi>{nameAt(place, userId)}</bdi> has changed.
            </>
          )
        }
      >
        <KeyButton
          {...{ place, status, userId }}
          label={isOwn ? 'Check that key' : 'Check the new key'}
        />
      </Notice>
    );
  if (state !== 'ready') return <Obstacle {...{ place, status }} />;
  const waiting = status.waiting.filter(({ hasKey }) => hasKey);
  if (!mayAdd || waiting.length === 0) return <AskingDevices />;
  const who = waiting.length === 1 ? 'Someone is' : `${waiting.length} people are`;
  const removed = waiting.filter(({ wasRemoved }) => wasRemoved).length;
  const hint =
    waiting.length === 1 ? 'They were' : `${removed} of them ${removed === 1 ? 'was' : 'were'}`;
  return (
    <Notice
      text={`${who} waiting to be let in.${removed > 0 ? ` ${hint} removed or had left.` : ''}`}
    >
      <Review place={place} />
    </Notice>
  );
}

export function Notices({ place }: { place: Place }): JSX.Element | null {
  const { value: status } = usePlaceStatus(place);
  if (!status) return null;
  const userId = status.verifyAgain.find((id) => !status.changed.includes(id));
  return (
    <>
      {userId !== undefined && <VerifyAgain key={userId} {...{ place, status, userId }} />}
      <MostPressing {...{ place, status }} />
    </>
  );
}
