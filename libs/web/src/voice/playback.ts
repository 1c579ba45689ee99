/** The voices play in elements of their own, outside what is drawn, so that no change of page stops them. */
import type { VoiceCall } from '@eludris/client';
import { changed } from '../store/changes';
import { preferences } from './preferences';

const players = new Map<MediaStreamTrack, HTMLAudioElement>();

/** The browser wants a press before it plays anything. */
export const playback = { isHeldBack: false };

export function resume(player?: HTMLAudioElement): void {
  playback.isHeldBack = false;
  for (const each of player ? [player] : players.values()) {
    each.play().catch((error: unknown) => {
      playback.isHeldBack ||= (error as Error).name === 'NotAllowedError';
      changed();
    });
  }
}

function playerFor(track: MediaStreamTrack): HTMLAudioElement {
  const known = players.get(track);
  if (known) return known;
  const player = document.head.appendChild(new Audio());
  player.srcObject = new MediaStream([track]);
  players.set(track, player);
  resume(player);
  return player;
}

export const canChooseSpeaker = (): boolean => 'setSinkId' in HTMLMediaElement.prototype;

export function play(call: VoiceCall | undefined): void {
  for (const [track, player] of players) {
    if (track.readyState === 'live') continue;
    player.srcObject = null;
    player.remove();
    players.delete(track);
  }
  for (const { user_id, track } of call?.voices ?? []) {
    const player = playerFor(track);
    player.dataset.user = `${user_id}`;
    player.volume = preferences.volumes[user_id] ?? 1;
    // An iPhone ignores `volume`.
    player.muted = preferences.isDeaf || preferences.volumes[user_id] === 0;
    if (canChooseSpeaker() && player.dataset.sink !== preferences.speaker)
      player.setSinkId((player.dataset.sink = preferences.speaker)).catch(() => undefined);
  }
}
