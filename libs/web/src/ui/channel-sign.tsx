import type { JSX } from 'preact';
import { isForum, isLocked, type Place } from '../store/lookup';
import { Icon } from './icon';

export function ChannelSign({ place }: { place: Place }): JSX.Element {
  const [isVoice, isHidden] = [place.channel.type === 'VOICE', isLocked(place)];
  return (
    <>
      {isVoice && (
        <span class="sign" role="img" aria-label="Voice">
          <Icon name="speaker" />
        </span>
      )}
      {isHidden && (
        <span class="sign" role="img" aria-label="Private">
          <Icon name="lock" />
        </span>
      )}
      {!isVoice && !isHidden && (
        <span class="sign">
          <Icon name={isForum(place) ? 'posts' : 'hash'} />
        </span>
      )}
    </>
  );
}
