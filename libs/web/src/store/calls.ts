/** All that the app knows of calls before `voice/` is loaded. */
import type { Id, VoiceState } from '@eludris/client';
import { changed } from './changes';
import { client, instanceInfo, state } from './session';

export const calls = { isLoaded: false };

export const offersCalls = (): boolean => instanceInfo()?.voice !== false;

export const statesIn = (channelId: Id): VoiceState[] =>
  state().voice_states?.filter(({ channel_id }) => channel_id === channelId) ?? [];

export const isInCall = (channelId: Id): boolean =>
  client.voice?.channelId === channelId && client.voice.status !== 'ended';

export async function loadVoice(): Promise<typeof import('../voice')> {
  const voice = await import('../voice');
  calls.isLoaded = true;
  changed();
  return voice;
}

export const enterCall = async (channelId: Id): Promise<void> =>
  (await loadVoice()).enter(channelId);

// What is replayed after a break has long stopped ringing.
client.on(
  'CALL_RING',
  async (ring) => client.status === 'open' && (await loadVoice()).startRinging(ring),
);
