import type { ComponentChildren, JSX } from 'preact';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';
import { lazy } from '../ui/lazy';
import type { PickerProps } from './picker';

const Picker = lazy(async () => (await import('./picker')).Picker);

export const EmojiButton = ({
  title,
  place,
  onPick,
  class: kind = 'quiet',
  children,
}: PickerProps & { title: string; class?: string; children?: ComponentChildren }): JSX.Element => (
  <Opens
    title={title}
    class={kind}
    dialogClass="picker"
    isAnchored
    label={
      <>
        <Icon name="smile" />
        {children}
      </>
    }
  >
    {(close) => (
      <Picker place={place} onPick={(emoji) => Promise.resolve(onPick(emoji)).then(close)} />
    )}
  </Opens>
);
