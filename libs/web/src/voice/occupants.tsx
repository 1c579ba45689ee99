import type { User, VoiceState } from '@eludris/client';
import type { ComponentChildren, JSX } from 'preact';
import { isInCall, statesIn } from '../store/calls';
import { nameOf, userAt, type Place } from '../store/lookup';
import { state } from '../store/session';
import { Opens } from '../ui/dialogs';
import { Avatar } from '../ui/pieces';
import { currentCall } from './calling';
import { StateSigns } from './icons';
import { PersonMenu } from './person-menu';

export interface Occupant {
  user: User;
  voice: VoiceState;
  isSpeaking: boolean;
}

export function occupantsOf(place: Place): Occupant[] {
  const speaking = (isInCall(place.channel.id) && currentCall()?.speaking) || [];
  return statesIn(place.channel.id).flatMap((voice) => {
    const user = userAt(place, voice.user_id);
    return user ? { user, voice, isSpeaking: speaking.includes(user.id) } : [];
  });
}

/** Someone's name and state. For anyone but the user, it opens their volume and the moderator's tools. */
export function OccupantLabel({
  place,
  occupant: { user, voice, isSpeaking },
  class: kind,
  children,
}: {
  place: Place;
  occupant: Occupant;
  class: string;
  children?: ComponentChildren;
}): JSX.Element {
  const name = nameOf(user, place.sphere);
  const label = (
    <>
      {children}
      <bdi class="grow">{name}</bdi>
      {isSpeaking && <span class="speaking-sign" role="img" aria-label="Speaking" />}
      <StateSigns voice={voice} />
    </>
  );
  if (user.id === state().user.id) return <div class={kind}>{label}</div>;
  return (
    <Opens title={`${name} in the call`} class={kind} label={label} isLabelledByContent>
      {() => <PersonMenu place={place} user={user} />}
    </Opens>
  );
}

/** Under a channel in the menu. */
export const Occupants = ({ place }: { place: Place }): JSX.Element => (
  <ul class="occupants" aria-label="In the call">
    {occupantsOf(place).map((occupant) => (
      <li key={occupant.user.id} class={occupant.isSpeaking ? 'speaking' : ''}>
        <OccupantLabel place={place} occupant={occupant} class="item">
          <Avatar user={occupant.user} />
        </OccupantLabel>
      </li>
    ))}
  </ul>
);
