import type { VideoKind } from '@eludris/client';
import type { JSX } from 'preact';
import { may, type Place } from '../store/lookup';
import { Action } from '../ui/actions';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';
import {
  calling,
  choose,
  leave,
  setProblem,
  setPushing,
  startSending,
  stopSending,
} from './calling';
import { canShareScreen } from './devices';
import { VoiceIcon } from './icons';
import { preferences } from './preferences';
import { CallSettings, keyName } from './settings';

function Mute(): JSX.Element {
  const isMuted = preferences.isMuted || preferences.isDeaf || !calling.tracks.microphone;
  async function toggle(): Promise<void> {
    choose(isMuted ? { isMuted: false, isDeaf: false } : { isMuted: true });
    if (!isMuted || calling.tracks.microphone) return;
    setProblem(undefined);
    await startSending('microphone');
  }
  return (
    <Action label="Mute" pressed={isMuted} onClick={toggle}>
      <VoiceIcon name="microphone" isOff={isMuted} />
    </Action>
  );
}

const Share = ({ kind, label }: { kind: VideoKind; label: string }): JSX.Element => (
  <Action
    label={label}
    pressed={!!calling.tracks[kind]}
    onClick={() => (calling.tracks[kind] ? stopSending(kind) : startSending(kind))}
  >
    <VoiceIcon name={kind} />
  </Action>
);

const TalkButton = (): JSX.Element => (
  <button
    type="button"
    class="push"
    title={`Or hold ${keyName(preferences.talkKey)}`}
    aria-pressed={calling.isPushing}
    onPointerDown={() => setPushing(true)}
    onPointerUp={() => setPushing(false)}
    onPointerLeave={() => setPushing(false)}
    onPointerCancel={() => setPushing(false)}
    onKeyDown={({ key }) => key === ' ' && setPushing(true)}
    onKeyUp={() => setPushing(false)}
    onContextMenu={(event) => event.preventDefault()}
  >
    Hold to talk
  </button>
);

export const Controls = ({ place }: { place: Place }): JSX.Element => (
  <div class="row call-controls" role="group" aria-label="Call controls">
    {preferences.pushToTalk && <TalkButton />}
    <Mute />
    <Action
      label="Deafen"
      pressed={preferences.isDeaf}
      onClick={() => choose({ isDeaf: !preferences.isDeaf })}
    >
      <VoiceIcon name="headphones" isOff={preferences.isDeaf} />
    </Action>
    {may(place, 'Video') && <Share kind="camera" label="Camera" />}
    {may(place, 'Video') && canShareScreen() && <Share kind="screen" label="Share your screen" />}
    <Opens title="Call settings" label={<Icon name="settings" />}>
      {() => <CallSettings />}
    </Opens>
    <Action class="hang-up" label="Leave the call" onClick={leave}>
      <Icon name="phone" />
    </Action>
  </div>
);
