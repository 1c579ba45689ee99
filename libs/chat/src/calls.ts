import type { Queries, Recorder, RowOf, Work } from '@eludris/db';
import type { Audience, Channel, Id, VoiceState } from '@eludris/todel';
import { groupBy } from './group-by';

export type Seat = RowOf<'voice_seats'>;

export const presentVoiceState = (seat: Seat): VoiceState => ({
  user_id: seat.user_id,
  channel_id: seat.channel_id,
  sphere_id: seat.sphere_id ?? undefined,
  self_mute: seat.self_mute === 1,
  self_deaf: seat.self_deaf === 1,
  mute: seat.mute === 1,
  deaf: seat.deaf === 1,
  suppress: seat.suppress === 1,
  camera: seat.camera === 1,
  screen: seat.screen === 1,
});

type AnyChannel = Pick<Channel, 'id' | 'type'>;

export async function loadVoiceStates(db: Queries, channels: AnyChannel[]): Promise<VoiceState[]> {
  const ids = channels.filter(({ type }) => type !== 'TEXT').map(({ id }) => id);
  if (ids.length === 0) return [];
  const seats = await db
    .selectFrom('voice_seats')
    .selectAll()
    .where('channel_id', 'in', ids)
    .execute();
  return seats.sort((a, b) => a.user_id - b.user_id).map(presentVoiceState);
}

export function announceCall(
  { emit }: Recorder,
  audience: Audience,
  channel_id: Id,
  voice_states: VoiceState[],
): void {
  if (voice_states.length > 0)
    emit(audience, { op: 'VOICE_STATE_SYNC', d: { channel_id, voice_states } });
}

/** Tells those who have just come to see these channels who is in their calls. */
export async function announceCalls(
  work: Work,
  channels: AnyChannel[],
  audienceFor: (channelId: Id) => Audience,
): Promise<void> {
  const statesIn = groupBy(
    await loadVoiceStates(work.db, channels),
    (each) => each.channel_id ?? -1,
  );
  for (const { id } of channels) announceCall(work, audienceFor(id), id, statesIn(id));
}
