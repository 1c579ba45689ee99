import type { JSX } from 'preact';
import { session } from '../store/home';
import { client } from '../store/session';
import { Action } from '../ui/actions';
import { copyText } from '../ui/copying';
import { saveAs } from '../ui/download';
import { tellOtherTabs, useWatched } from './watching';
import { KeySettingsLink } from './way-back';

export const RecoveryCode = ({
  code,
  onKept,
}: {
  code: string;
  onKept: () => void;
}): JSX.Element => (
  <>
    <p>
      Keep it outside this browser, on paper or in a password manager. If you log out of your last
      device or lose it, nothing else opens your encrypted conversations, and nobody can make you
      another. No earlier code works.
    </p>
    <code class="secret-code" aria-label="Recovery code">
      {code}
    </code>
    <div class="row">
      <Action onClick={() => copyText(code)}>Copy</Action>
      <Action
        onClick={() =>
          saveAs(
            `${session.info?.instance_name ?? 'Eludris'} encryption code.txt`,
            new Blob([`${code}\n`]),
          )
        }
      >
        Save as a file
      </Action>
      <Action
        class="primary"
        onClick={() => client.encryption.recover(code).then(tellOtherTabs).then(onKept)}
      >
        I have kept it
      </Action>
    </div>
  </>
);

/** The tab may have closed before the code was shown, or while it was. */
export function UnkeptCodeBanner(): JSX.Element | null {
  const { value: own } = useWatched(() => client.encryption.status(), undefined);
  if (!own?.newRecoveryCode) return null;
  return (
    <p class="banner" role="status">
      You have a new recovery code for your encryption key.{' '}
      <KeySettingsLink>Show it and keep it</KeySettingsLink>
    </p>
  );
}
