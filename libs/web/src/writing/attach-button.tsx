import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { Action } from '../ui/actions';
import { Icon } from '../ui/icon';

export function AttachButton({ onFiles }: { onFiles: (files: File[]) => void }): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <>
      <input
        ref={picker}
        type="file"
        multiple
        hidden
        onChange={({ currentTarget }) => {
          onFiles(Array.from(currentTarget.files ?? []));
          currentTarget.value = '';
        }}
      />
      <Action class="quiet" label="Attach files" onClick={() => picker.current?.click()}>
        <Icon name="plus" />
      </Action>
    </>
  );
}
