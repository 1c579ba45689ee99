import { shelfFor } from '../store/browser-storage';

const { kept } = shelfFor();

const NOTES_HZ = [660, 880];
const NOTE_S = 0.09;
const QUIET_MS = 2000;

let audio: AudioContext | undefined;
let playedAt = -Infinity;

export const isSoundOn = (): boolean => kept('sound') !== false;

/** A browser stays silent until its user has touched the page. */
export function chime(): void {
  if (!isSoundOn() || performance.now() - playedAt < QUIET_MS) return;
  if ('userActivation' in navigator && !navigator.userActivation.hasBeenActive) return;
  playedAt = performance.now();
  audio ??= new AudioContext();
  void audio.resume();
  for (const [index, frequency] of NOTES_HZ.entries()) {
    const at = audio.currentTime + index * NOTE_S;
    const [tone, volume] = [new OscillatorNode(audio, { frequency }), new GainNode(audio)];
    volume.gain.setValueAtTime(0.15, at).exponentialRampToValueAtTime(0.001, at + 3 * NOTE_S);
    tone.connect(volume).connect(audio.destination);
    tone.start(at);
    tone.stop(at + 3 * NOTE_S);
  }
}
