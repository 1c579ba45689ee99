/** What is behind a place's lock icon: turning encryption on, and who can read. */
import type { Id, PlaceStatus } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Place } from '../store/lookup';
import { client, state } from '../store/session';
import { Action, Problem } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { SafetyNumber } from './safety-number';
import { nameAt, usePlaceStatus, useWatched } from './watching';
import { KeySettingsLink } from './way-back';

const { encryption } = client;
const PAGE_SIZE = 50;

export interface OnStatus {
  place: Place;
  status: PlaceStatus;
}

/** `isFirst` is for a user who has never had a key. */
export const SetUpLink = ({ isFirst }: { isFirst: boolean }): JSX.Element => (
  <KeySettingsLink class="button">{isFirst ? 'Set up a key' : 'Get your key'}</KeySettingsLink>
);

export function KeyButton({
  place,
  status,
  userId,
  label,
}: OnStatus & { userId: Id; label?: string }): JSX.Element {
  const name = nameAt(place, userId);
  const isReplaced =
    status.mayAdd &&
    status.members.some((each) => each.userId === userId) &&
    ![...status.members, ...status.waiting].some(
      (each) => each.userId === userId && each.wasRemoved,
    );
  const title = userId === state().user.id ? 'Your other keys' : `Safety number with ${name}`;
  return (
    <Opens title={title} label={label ?? 'Safety number'} isLabelledByContent={!!label}>
      {() => (
        <SafetyNumber
          {...{ userId, name }}
          onAccept={() => isReplaced && encryption.letIn(status.placeId, [userId])}
        />
      )}
    </Opens>
  );
}

function OwnKeysButton(props: OnStatus): JSX.Element | null {
  const userId = state().user.id;
  const { value: contact } = useWatched(() => encryption.contact(userId), userId);
  const [wasOffered, setWasOffered] = useState(false);
  // It stays once the last has been accepted, or its open dialog would vanish.
  if (contact?.otherKeys.length && !wasOffered) setWasOffered(true);
  return wasOffered ? <KeyButton {...props} userId={userId} label="Other keys" /> : null;
}

function People<Person extends { userId: Id }>(props: {
  title: string;
  place: Place;
  people: Person[];
  children: (person: Person) => ComponentChildren;
}): JSX.Element | null {
  const { title, place, people, children } = props;
  const [shown, setShown] = useState(PAGE_SIZE);
  if (people.length === 0) return null;
  return (
    <section aria-label={title}>
      <h3>
        {title} ({people.length})
      </h3>
      <ul>
        {people.slice(0, shown).map((person) => (
          <li key={person.userId} class="entry">
            <bdi class="grow">{nameAt(place, person.userId)}</bdi>
            {children(person)}
          </li>
        ))}
      </ul>
      {people.length > shown && (
        <Action onClick={() => setShown(shown + PAGE_SIZE)}>Show more</Action>
      )}
    </section>
  );
}

/** Whoever was removed is let in only by name. */
const readyIn = ({ waiting }: PlaceStatus): Id[] =>
  waiting.filter(({ hasKey, wasRemoved }) => hasKey && !wasRemoved).map(({ userId }) => userId);

const RemovedTag = (): JSX.Element => <span class="tag">was removed or left</span>;

/** Only those who were shown get in, whomever the instance lists by then. */
export const TurnOn = ({
  status,
  label = 'Turn on encryption',
}: {
  status: PlaceStatus;
  label?: string;
}): JSX.Element => (
  <Action
    class="primary"
    confirm="Encryption cannot be turned off again, and clients that lack it can no longer read or write here."
    onClick={() => encryption.enable(status.placeId, readyIn(status))}
  >
    {label}
  </Action>
);

function Start({ place, status }: OnStatus): JSX.Element {
  const hasOwnKey = status.waiting.some(
    ({ userId, hasKey }) => hasKey && userId === state().user.id,
  );
  return (
    <>
      <p>
        {status.state === 'off'
          ? `With encryption, only the people here can read what is written ${place.sphere ? 'in this sphere' : 'here'} from then on. Link previews, webhooks and bots' commands stop, and search covers only what you have loaded.`
          : 'This needs keys of its own, which an admin can start.'}
      </p>
      <People
        title="Who would read"
        place={place}
        people={status.waiting.filter(
          ({ userId, wasRemoved }) => !wasRemoved || userId === state().user.id,
        )}
      >
        {({ hasKey }) => !hasKey && <span class="tag">no key yet</span>}
      </People>
      <div class="row">
        {hasOwnKey ? (
          <TurnOn status={status} label={status.state === 'off' ? undefined : 'Start keys'} />
        ) : (
          <SetUpLink isFirst />
        )}
      </div>
    </>
  );
}

function LetIn({
  place,
  status,
  person: { userId, hasKey, wasRemoved },
}: OnStatus & { person: PlaceStatus['waiting'][number] }): JSX.Element | null {
  if (!hasKey) return <span class="tag">no key yet</span>;
  if (status.changed.includes(userId))
    return <KeyButton {...{ place, status, userId }} label="Check the new key" />;
  if (!status.mayAdd) return null;
  return (
    <Action
      confirm={
        wasRemoved
          ? 'They were removed or had left. Let them read everything here, also what was written since?'
          : undefined
      }
      onClick={() => encryption.letIn(status.placeId, [userId])}
    >
      Let in
    </Action>
  );
}

function Roster({ place, status }: OnStatus): JSX.Element {
  const [{ placeId, isAdmin, mayAdd }, own, ready] = [status, state().user.id, readyIn(status)];
  // Whoever has left or started over stays in the roster until the next send, which they cannot read.
  const present = status.members.filter(({ hasLeft }) => !hasLeft);
  const readers = present.filter(({ wasRemoved }) => !wasRemoved);
  const excluded = present.filter(({ wasRemoved }) => wasRemoved);
  return (
    <>
      {status.state === 'ready' ? (
        <p>
          Only the people below can read the messages and files here. Names, reactions, poll votes
          and calls are not encrypted.
        </p>
      ) : (
        <p class="problem">{status.reason}</p>
      )}
      <People title="Waiting to be let in" place={place} people={status.waiting}>
        {(person) => (
          <>
            {person.wasRemoved && <RemovedTag />}
            <LetIn {...{ place, status, person }} />
          </>
        )}
      </People>
      {mayAdd && ready.length > 1 && (
        <div class="row">
          <Action
            confirm={`Let all ${ready.length} read everything here?${status.waiting.some(({ wasRemoved }) => wasRemoved) ? ' That leaves out those who were removed or left.' : ''}`}
            onClick={() => encryption.letIn(placeId, ready)}
          >
            Let all in
          </Action>
        </div>
      )}
      <People title="Kept out" place={place} people={excluded}>
        {() => <span class="tag">was removed, or came by an ended invite</span>}
      </People>
      <People title="Can read" place={place} people={readers}>
        {({ userId, ...member }) => (
          <>
            {member.isVerified && <span class="tag">verified</span>}
            {place.sphere && member.isAdmin && <span class="tag">admin</span>}
            {place.sphere && isAdmin && userId !== own && (
              <Action onClick={() => encryption.setAdmin(placeId, userId, !member.isAdmin)}>
                {member.isAdmin ? 'Remove as admin' : 'Make admin'}
              </Action>
            )}
            {userId === own ? (
              <OwnKeysButton {...{ place, status }} />
            ) : (
              <KeyButton {...{ place, status, userId }} />
            )}
          </>
        )}
      </People>
      <div class="row">
        {status.state === 'forked' ? (
          <Action
            confirm="Those under “Can read” can then read all that is written here. Whoever was removed stays out, and invites that had ended let nobody read."
            onClick={() => encryption.acceptFork(placeId)}
          >
            Accept this roster
          </Action>
        ) : (
          isAdmin && <Action onClick={() => encryption.rotate(placeId)}>Change the key</Action>
        )}
      </div>
    </>
  );
}

export function Lock({ place }: { place: Place }): JSX.Element {
  const { value: status, error } = usePlaceStatus(place);
  if (!status) return <Problem error={error} />;
  if (status.state === 'unsupported') return <p class="problem">{status.reason}</p>;
  const View = status.state === 'off' || status.state === 'not-started' ? Start : Roster;
  return (
    <div class="form">
      <View {...{ place, status }} />
    </div>
  );
}
