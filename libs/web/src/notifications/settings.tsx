import type { JSX } from 'preact';
import { changed } from '../store/changes';
import { keep } from '../store/kept';
import { Action } from '../ui/actions';
import { plainWords } from '../ui/wording';
import { push, standing, turnOff, turnOn, type Standing } from './permission';
import { chime, isSoundOn } from './sound';

function explanationOf(now: Standing): string {
  if (!isSecureContext) return 'Browsers show notifications only for an address with HTTPS.';
  if (now === 'unavailable')
    return 'This browser shows none here. On an iPhone, first add this page to the Home Screen.';
  if (now === 'blocked')
    return 'This browser blocks them. Allow them in its settings for this site.';
  if (now !== 'on') return 'They are off on this device.';
  if (push.isOn) return 'They are on, also while the app is closed.';
  return `They are on while the app is open. ${push.error ? plainWords(push.error) : ''}`;
}

export function NotificationSettings(): JSX.Element {
  const now = standing();
  function setSound(isOn: boolean): void {
    keep('sound', isOn);
    chime();
    changed();
  }
  return (
    <>
      <h2>Notifications on this device</h2>
      <p class="muted" role="status">
        {explanationOf(now)}
      </p>
      <div class="row spaced">
        {now === 'on' && <Action onClick={turnOff}>Turn off</Action>}
        {(now === 'off' || now === 'unasked') && (
          <Action class="primary" onClick={turnOn}>
            Turn on
          </Action>
        )}
      </div>
      <h2>Sound</h2>
      <div class="row">
        {[true, false].map((isOn) => (
          <Action pressed={isSoundOn() === isOn} onClick={() => setSound(isOn)}>
            {isOn ? 'On' : 'Off'}
          </Action>
        ))}
      </div>
      <h2>What you are told of</h2>
      <p class="muted">Choose that with the bell at the top of any channel.</p>
    </>
  );
}
