import type { JSX } from 'preact';
import { isForum, isLocked, type Place } from '../store/lookup';
import { Icon } from './icon';

export const ChannelSign = ({ place }: { place: Place }): JSX.Element =>
  isLocked(place) ? (
    <span class="sign" role="img" aria-label="Private">
      <Icon name="lock" />
    </span>
  ) : (
    <span class="sign">
      <Icon name={isForum(place) ? 'posts' : 'hash'} />
    </span>
  );
