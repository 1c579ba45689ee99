import { callNotice, type Id } from '@eludris/client';
import type { JSX } from 'preact';
import { tell, withdraw } from '../notifications/alerts';
import { chime } from '../notifications/sound';
import { statesIn } from '../store/calls';
import { changed } from '../store/changes';
import { go } from '../store/routes';
import { channelName, findPlace, isBlocked, nameOf, userAt } from '../store/lookup';
import { client, state } from '../store/session';
import { levelAt } from '../store/unreads';
import { Action } from '../ui/actions';
import { Avatar } from '../ui/pieces';
import { enter } from './calling';

const RING_MS = 30_000;
const CHIME_MS = 2100;

interface Ring {
  channel_id: Id;
  user_id: Id;
}

/** By channel. */
const rings = new Map<Id, Ring & { stop: () => void }>();

/** Who has turned down the call in each conversation, for those who are in it. */
export const decliners = new Map<Id, Set<Id>>();

export function startRinging(ring: Ring): void {
  const { channel_id, user_id } = ring;
  const place = findPlace(channel_id);
  const caller = place && userAt(place, user_id);
  if (
    !caller ||
    isBlocked(caller) ||
    levelAt(place) === 'NOTHING' ||
    statesIn(channel_id).length === 0
  )
    return;
  rings.get(channel_id)?.stop();
  const timers = [setTimeout(stop, RING_MS), setInterval(chime, CHIME_MS)];
  function stop(): void {
    timers.forEach(clearTimeout);
    rings.delete(channel_id);
    changed();
  }
  rings.set(channel_id, { ...ring, stop });
  changed();
  void tell(
    callNotice(caller, channel_id, place.channel.type === 'GROUP' ? place.channel.name : undefined),
  );
}

/** The notification of a call that was missed stays. */
function onAnswered(channelId: Id): void {
  rings.get(channelId)?.stop();
  void withdraw(({ type, channel_id }) => type === 'CALL' && channel_id === channelId);
}

client.on('VOICE_STATE_UPDATE', ({ user_id, channel_id, left_channel_id = 0 }) => {
  if (channel_id !== null) decliners.get(channel_id)?.delete(user_id);
  if (channel_id !== null && user_id === state().user.id) onAnswered(channel_id);
  if (channel_id !== null || statesIn(left_channel_id).length > 0) return;
  rings.get(left_channel_id)?.stop();
  decliners.delete(left_channel_id);
});
client.on('CALL_DECLINE', ({ channel_id, user_id }) => {
  if (user_id === state().user.id) onAnswered(channel_id);
  else decliners.set(channel_id, new Set(decliners.get(channel_id)).add(user_id));
});

function Incoming({ channel_id, user_id }: Ring): JSX.Element | null {
  const place = findPlace(channel_id);
  const caller = place && userAt(place, user_id);
  if (!caller) return null;
  function answer(): Promise<void> {
    go('c', channel_id);
    return enter(channel_id);
  }
  return (
    <div class="call-bar ringing" role="alert">
      <Avatar user={caller} />
      <span class="grow">
        <bdi>{nameOf(caller)}</bdi> is calling{' '}
        {place.channel.type === 'GROUP' && <bdi>{channelName(place.channel)}</bdi>}
      </span>
      <Action class="primary" onClick={answer}>
        Answer
      </Action>
      <Action onClick={() => client.api.declineCall({ channelId: channel_id })}>Decline</Action>
    </div>
  );
}

export const Rings = (): JSX.Element => (
  <>
    {[...rings.values()].map((ring) => (
      <Incoming key={ring.channel_id} {...ring} />
    ))}
  </>
);
