import type { JSX } from 'preact';
import { useEffect, useId, useState } from 'preact/hooks';
import { useChanges } from '../store/changes';
import { useLoaded } from '../ui/actions';
import { calling, choose } from './calling';
import { mediaDevices } from './devices';
import { canChooseSpeaker } from './playback';
import { preferences } from './preferences';

const KINDS = { microphone: 'audioinput', speaker: 'audiooutput', camera: 'videoinput' } as const;

function DeviceChoice({
  name,
  label,
  devices,
}: {
  name: keyof typeof KINDS;
  label: string;
  devices: MediaDeviceInfo[];
}): JSX.Element {
  const id = useId();
  const own = devices.filter(
    ({ kind, deviceId }) => kind === KINDS[name] && deviceId && deviceId !== 'default',
  );
  const value = own.some(({ deviceId }) => deviceId === preferences[name]) ? preferences[name] : '';
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select
        id={id}
        value={value}
        onChange={({ currentTarget }) => choose({ [name]: currentTarget.value })}
      >
        <option value="">The system's choice</option>
        {own.map((device, at) => (
          <option key={device.deviceId} value={device.deviceId}>
            {device.label || `${label} ${at + 1}`}
          </option>
        ))}
      </select>
    </div>
  );
}

const Switch = ({
  name,
  label,
  hint,
}: {
  name: 'reducesNoise' | 'pushToTalk';
  label: string;
  hint: string;
}): JSX.Element => (
  <label class="check">
    <input
      type="checkbox"
      checked={preferences[name]}
      onChange={({ currentTarget }) => choose({ [name]: currentTarget.checked })}
    />
    <span>
      {label} <small class="muted">{hint}</small>
    </span>
  </label>
);

/** `ControlRight` is "Right Control", and `KeyV` is "V". */
export const keyName = (code: string): string =>
  code.replace(/^(Key|Digit)/, '').replace(/^(Control|Shift|Alt|Meta)(Left|Right)$/, '$2 $1');

function TalkKey(): JSX.Element {
  const [isListening, setListening] = useState(false);
  function onKeyDown(event: KeyboardEvent): void {
    if (!isListening || event.key === 'Tab') return;
    event.preventDefault();
    if (event.key !== 'Escape') choose({ talkKey: event.code });
    setListening(false);
  }
  return (
    <div class="row with-keys">
      <button
        type="button"
        onClick={({ currentTarget }) => {
          // Safari gives a clicked button no focus.
          currentTarget.focus();
          setListening(true);
        }}
        onBlur={() => setListening(false)}
        onKeyDown={onKeyDown}
      >
        {isListening ? 'Press a key…' : `Key: ${keyName(preferences.talkKey)}`}
      </button>
      <small class="muted">It works while this page has the focus.</small>
    </div>
  );
}

export function CallSettings(): JSX.Element {
  useChanges();
  const { microphone, camera } = calling.tracks;
  // A browser names its devices only once one is in use.
  const { value: devices = [], reload } = useLoaded(
    async () => mediaDevices()?.enumerateDevices(),
    `${microphone?.id ?? ''} ${camera?.id ?? ''}`,
  );
  useEffect(() => {
    mediaDevices()?.addEventListener('devicechange', reload);
    return () => mediaDevices()?.removeEventListener('devicechange', reload);
  }, []);
  return (
    <div class="form">
      <DeviceChoice name="microphone" label="Microphone" devices={devices} />
      {canChooseSpeaker() && <DeviceChoice name="speaker" label="Speaker" devices={devices} />}
      <DeviceChoice name="camera" label="Camera" devices={devices} />
      <Switch name="reducesNoise" label="Reduce noise and echo" hint="Turn it off for music." />
      <Switch
        name="pushToTalk"
        label="Push to talk"
        hint="You are heard only while you hold a key or the button."
      />
      {preferences.pushToTalk && <TalkKey />}
    </div>
  );
}
