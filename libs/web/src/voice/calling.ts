/** This tab's call: what it captures, and what to tell its user. */
import type { CallEnding, Id, MediaKind, VoiceCall } from '@eludris/client';
import { isInCall } from '../store/calls';
import { changed } from '../store/changes';
import { currentRoute, go } from '../store/routes';
import { client } from '../store/session';
import { plainWords } from '../ui/wording';
import { capture } from './devices';
import { play } from './playback';
import { prefer, preferences, type Preferences } from './preferences';

const ENDINGS: Record<Exclude<CallEnding['reason'], 'LEFT' | 'REFUSED'>, string> = {
  REMOVED:
    'You are out of the call: a moderator removed you, you may no longer be there, or you joined on another device.',
  UNREACHABLE:
    'The voice server cannot be reached. Check your connection. If the chat works, ask its operator to run “eludris doctor”.',
  BLOCKED:
    'Your network blocks the sound of calls. Try another network, or turn off your VPN or firewall. ' +
    "If nobody can call, ask the operator to open the voice server's port or to set up a TURN server.",
  LOST: 'The call was cut off, and could not be resumed. Check your connection, and join again.',
  REJECTED: 'The call does not work with this browser. Update it, or try another.',
};

const ONLY_LOCAL =
  'Firefox cannot call a server that listens only on this machine. Use another browser, or start the server with VOICE_ADDRESS=0.0.0.0.';

function wordsFor({ reason, error }: CallEnding): string | undefined {
  if (reason === 'LEFT') return undefined;
  if (reason === 'REFUSED') return plainWords(error);
  const isLocalFirefox =
    /^(localhost$|127\.)/.test(location.hostname) && navigator.userAgent.includes('Firefox');
  return reason === 'BLOCKED' && isLocalFirefox ? ONLY_LOCAL : ENDINGS[reason];
}

const REFUSALS = {
  FULL: 'This call has all the cameras and screens that it can take. Wait for someone to stop theirs.',
  FORBIDDEN: 'You may not share video in this call.',
};

export const calling: {
  tracks: Partial<Record<MediaKind, MediaStreamTrack>>;
  problem?: string;
  /** The key or the button for push to talk is held. */
  isPushing: boolean;
  isWatching: boolean;
} = { tracks: {}, isPushing: false, isWatching: false };

/** So that a capture which has been overtaken gives its device back. */
const requests = { microphone: 0, camera: 0, screen: 0 };
let channelId: Id | undefined;

export const currentCall = (): VoiceCall | undefined =>
  client.voice?.status === 'ended' ? undefined : client.voice;

export function setProblem(problem?: string): void {
  calling.problem = problem;
  changed();
}

const wishes = () => ({
  self_mute: preferences.isMuted || preferences.isDeaf || !calling.tracks.microphone,
  self_deaf: preferences.isDeaf,
});

function gateMicrophone(): void {
  const { microphone } = calling.tracks;
  if (microphone)
    microphone.enabled = !wishes().self_mute && (!preferences.pushToTalk || calling.isPushing);
}

async function setTrack(kind: MediaKind, track: MediaStreamTrack | undefined): Promise<void> {
  calling.tracks[kind]?.stop();
  calling.tracks[kind] = track;
  gateMicrophone();
  if (kind === 'microphone') currentCall()?.set(wishes());
  changed();
  await currentCall()?.send(kind, track ?? null);
}

export function stopSending(kind: MediaKind): void {
  requests[kind]++;
  void setTrack(kind, undefined);
}

export async function startSending(kind: MediaKind): Promise<void> {
  const request = ++requests[kind];
  // A phone opens only one at a time, and a browser would reuse the settings of the open one.
  calling.tracks[kind]?.stop();
  try {
    const track = await capture(kind);
    if (request !== requests[kind] || !currentCall()) return track?.stop();
    // It is unplugged, or the browser's own button has ended the sharing.
    if (track)
      track.onended = () => (kind === 'microphone' ? void startSending(kind) : stopSending(kind));
    await setTrack(kind, track);
  } catch (error) {
    if (request !== requests[kind]) return;
    stopSending(kind);
    setProblem(plainWords(error));
  }
}

export function choose(changes: Partial<Preferences>): void {
  prefer(changes);
  gateMicrophone();
  const call = currentCall();
  play(call);
  if ('isMuted' in changes || 'isDeaf' in changes) call?.set(wishes());
  if (call && ('microphone' in changes || 'reducesNoise' in changes))
    void startSending('microphone');
  if (calling.tracks.camera && 'camera' in changes) void startSending('camera');
}

export function setPushing(isPushing: boolean): void {
  if (calling.isPushing === isPushing) return;
  calling.isPushing = isPushing;
  gateMicrophone();
  changed();
}

export function setWatching(watching: boolean): void {
  calling.isWatching = watching;
  currentCall()?.set({ watching });
}

function onChange(call: VoiceCall): void {
  const { ending } = call;
  if (call.channelId !== channelId && currentRoute().join('/') === `c/${channelId ?? ''}`)
    go('c', call.channelId);
  channelId = call.channelId;
  if (ending) for (const kind of ['microphone', 'camera', 'screen'] as const) stopSending(kind);
  calling.problem = (ending && wordsFor(ending)) ?? calling.problem;
  play(currentCall());
  changed();
}

export async function enter(id: Id): Promise<void> {
  if (isInCall(id)) return;
  if (!('RTCPeerConnection' in window))
    return setProblem('Calls need WebRTC, which this browser lacks or has turned off.');
  setProblem(undefined);
  await client.joinCall(id, {
    ...wishes(),
    watching: calling.isWatching,
    onChange,
    onRefused(kind, reason) {
      stopSending(kind);
      setProblem(REFUSALS[reason]);
    },
  });
  channelId = id;
  // The page may have opened while we waited.
  setWatching(calling.isWatching);
  changed();
  await startSending('microphone');
}

export async function leave(): Promise<void> {
  setProblem(undefined);
  await currentCall()?.leave();
}

/** A key that writes is left to a text field. */
function isTalkKey({ code, key, target }: KeyboardEvent): boolean {
  const isTyping =
    key.length === 1 && target instanceof Element && target.matches('input, textarea');
  return code === preferences.talkKey && !isTyping;
}

addEventListener('keydown', (event) => isTalkKey(event) && setPushing(true));
addEventListener('keyup', ({ code }) => code === preferences.talkKey && setPushing(false));
// The key's release would not reach us.
addEventListener('blur', () => setPushing(false));
client.on('status', (status) => status === 'closed' && leave());
