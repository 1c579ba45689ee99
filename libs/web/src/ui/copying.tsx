import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Action } from './actions';

export async function copyText(text: string): Promise<void> {
  if (isSecureContext) return navigator.clipboard.writeText(text);
  // A page without HTTPS has only the old way, which copies what is selected.
  const field = Object.assign(document.createElement('textarea'), { value: text, readOnly: true });
  (document.querySelector('dialog[open]') ?? document.body).append(field);
  field.select();
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- there is no other
  const isCopied = document.execCommand('copy');
  field.remove();
  if (!isCopied) throw new Error('This browser does not let the page copy.');
}

export function Copyable({ label, text }: { label: string; text: string }): JSX.Element {
  const [copied, setCopied] = useState<string>();
  return (
    <>
      <input
        class="grow"
        readOnly
        aria-label={label}
        value={text}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <Action onClick={() => copyText(text).then(() => setCopied(text))}>
        {copied === text ? 'Copied' : 'Copy'}
      </Action>
    </>
  );
}
