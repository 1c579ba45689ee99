import { hasPermission, permissionBits, type Permission, type Sphere } from '@eludris/client';
import type { JSX } from 'preact';
import { useEffect } from 'preact/hooks';
import { isInCall, offersCalls, statesIn } from '../store/calls';
import { may, mayInSphere, nameOf, userAt, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { Action } from '../ui/actions';
import { currentCall, enter, setWatching } from './calling';
import { Controls } from './controls';
import { decliners } from './ringing';
import { Tiles } from './tiles';

const TO_TALK: Permission[] = ['Connect', 'Speak', 'Video'];

/** For a sphere whose defaults leave voice out, as those from before it existed do. */
function AllowVoice({ sphere }: { sphere: Sphere }): JSX.Element | null {
  const { id, default_permissions: before } = sphere;
  const lacking = TO_TALK.filter((name) => !hasPermission(before, name));
  const mayGive = ['ManagePermissions' as const, ...lacking].every((name) =>
    mayInSphere(sphere, name),
  );
  if (!lacking.includes('Connect') || !mayGive) return null;
  const body = { default_permissions: before + permissionBits(...lacking) };
  return (
    <div class="call-bar warm">
      <span class="words">Members of this sphere cannot join calls unless a role lets them.</span>
      <Action class="primary" onClick={() => client.api.editSphere({ sphere: id, body })}>
        Allow voice for everyone
      </Action>
    </div>
  );
}

export function statusText(place: Place): string {
  const status = currentCall()?.status;
  if (status !== 'connected')
    return status === 'reconnecting' ? 'Reconnecting to the call…' : 'Joining…';
  const states = statesIn(place.channel.id);
  const own = states.find(({ user_id }) => user_id === state().user.id);
  if (own?.deaf) return 'A moderator has deafened you';
  if (own?.mute) return 'A moderator has muted you';
  if (own?.suppress) return 'You may only listen here';
  const declined = [...(decliners.get(place.channel.id) ?? [])].flatMap(
    (id) => userAt(place, id) ?? [],
  );
  if (declined.length > 0) return `${declined.map((user) => nameOf(user)).join(', ')} declined`;
  return states.length > 1 ? 'Connected' : 'Connected. Nobody else is here yet';
}

function Joined({ place }: { place: Place }): JSX.Element {
  // Nobody needs video for a page that they do not see.
  useEffect(() => {
    const follow = () => setWatching(!document.hidden || !!document.pictureInPictureElement);
    follow();
    document.addEventListener('visibilitychange', follow);
    return () => {
      document.removeEventListener('visibilitychange', follow);
      setWatching(false);
    };
  }, []);
  return (
    <>
      <span class="words muted" role="status">
        {statusText(place)}
      </span>
      <Controls place={place} />
    </>
  );
}

function Outside({ place }: { place: Place }): JSX.Element {
  const { id } = place.channel;
  if (!offersCalls()) return <span class="words muted">Voice is turned off on this instance.</span>;
  if (!may(place, 'Connect'))
    return <span class="words muted">You may not join this call. A moderator can allow it.</span>;
  return (
    <>
      <span class="words muted">{statesIn(id).length === 0 && 'Nobody is here.'}</span>
      <Action class="primary" onClick={() => enter(id)}>
        Join the call
      </Action>
    </>
  );
}

/** A channel's call, above its messages. */
export const Stage = ({ place }: { place: Place }): JSX.Element => (
  <section class="stage" aria-label="Call">
    {place.sphere && offersCalls() && <AllowVoice sphere={place.sphere} />}
    {statesIn(place.channel.id).length > 0 && <Tiles place={place} />}
    <div class="call-bar">
      {isInCall(place.channel.id) ? <Joined place={place} /> : <Outside place={place} />}
    </div>
  </section>
);
