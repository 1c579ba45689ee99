import type { Id } from '@eludris/client';
import type { JSX } from 'preact';
import { channelName, findPlace } from '../store/lookup';
import { route } from '../store/routes';
import { Action } from '../ui/actions';
import { calling, currentCall, setProblem } from './calling';
import { Controls } from './controls';
import { playback, resume } from './playback';
import { Rings } from './ringing';
import { statusText } from './stage';

/** On every page: who is ringing, what has gone wrong, and the call that goes on elsewhere. */
export function CallLayer({ openId }: { openId: Id | undefined }): JSX.Element {
  const call = currentCall();
  const place = call && call.channelId !== openId ? findPlace(call.channelId) : undefined;
  return (
    <>
      <Rings />
      {calling.problem && (
        <div class="call-bar warm" role="alert">
          <span class="words">{calling.problem}</span>
          <Action onClick={() => setProblem(undefined)}>Dismiss</Action>
        </div>
      )}
      {call && playback.isHeldBack && (
        <div class="call-bar warm" role="alert">
          <span class="words">Your browser is holding back the call's sound.</span>
          <Action class="primary" onClick={() => resume()}>
            Play it
          </Action>
        </div>
      )}
      {place && (
        <section class="call-bar elsewhere" aria-label="Your call">
          <span class="grow">
            <a href={route('c', place.channel.id)}>
              <bdi>{channelName(place.channel)}</bdi>
              <small class="muted" role="status">
                {statusText(place)}
              </small>
            </a>
          </span>
          <Controls place={place} />
        </section>
      )}
    </>
  );
}
