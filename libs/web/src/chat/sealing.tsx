/** All that the app shows of encryption before `encryption/` is loaded. */
import type { QuotedMessage } from '@eludris/client';
import type { JSX } from 'preact';
import type { Ending } from '../encryption';
import { currentRoute } from '../store/routes';
import { isEncrypted, isUnopened, type Place } from '../store/lookup';
import { client, state } from '../store/session';
import { Opens } from '../ui/dialogs';
import { Icon } from '../ui/icon';
import { lazy } from '../ui/lazy';

const load = () => import('../encryption');
const Lock = lazy(async () => (await load()).Lock);
const Notices = lazy(async () => (await load()).Notices);
export const EncryptedFile = lazy(async () => (await load()).EncryptedFile);
export const EncryptionSettings = lazy(async () => (await load()).OwnKey);
export const SafetyNumber = lazy(async () => (await load()).SafetyNumber);
const UnkeptCodeBanner = lazy(async () => (await load()).UnkeptCodeBanner);

export const RecoveryCodeBanner = (): JSX.Element | null =>
  client.encryption.isInUse && currentRoute().join('/') !== 'settings/encryption' ? (
    <UnkeptCodeBanner />
  ) : null;

/** Asks for the recovery code if a step could cost the last copy of the user's key. Tells whether to go ahead. */
export async function mayEndSessions(ending: Ending, verb: string): Promise<boolean> {
  const mayHaveKey =
    client.encryption.isInUse ||
    (ending !== 'this' && (await client.api.getUserKeys({ user: '@me' })).generations.length > 0);
  return !mayHaveKey || (await load()).confirmEnding(ending, verb);
}

function mayEncrypt({ channel, sphere }: Place): boolean {
  const own = state().user.id;
  if (sphere) return sphere.private && sphere.owner_id === own;
  return channel.type === 'DIRECT' || (channel.type === 'GROUP' && channel.owner.id === own);
}

const concerns = (place: Place): boolean =>
  isEncrypted(place) || (client.encryption.isInUse && mayEncrypt(place));

export const LockButton = ({ place }: { place: Place }): JSX.Element | null =>
  concerns(place) ? (
    <Opens
      title={isEncrypted(place) ? 'Encrypted' : 'Not encrypted'}
      class={isEncrypted(place) ? 'quiet sealed' : 'quiet'}
      label={<Icon name={isEncrypted(place) ? 'lock' : 'unlocked'} />}
    >
      {() => <Lock place={place} />}
    </Opens>
  ) : null;

export const EncryptionNotices = ({ place }: { place: Place }): JSX.Element | null =>
  concerns(place) && (isEncrypted(place) || place.channel.type === 'DIRECT') ? (
    <Notices place={place} />
  ) : null;

/** Stands in for what could not be opened, and marks what was never encrypted. */
export function Verdict({
  of,
  place,
}: {
  of: Pick<QuotedMessage, 'encryption'>;
  place: Place;
}): JSX.Element | null {
  const { status, reason = '', former_key } = of.encryption ?? {};
  // What was loaded before encryption was turned on has no status.
  if (status ? status === 'plain' : isEncrypted(place))
    return <small class="muted unsealed">not encrypted</small>;
  if (former_key) return <small class="muted unsealed">signed with an earlier key</small>;
  if (!isUnopened(of)) return null;
  return (
    <p class={status === 'rejected' ? 'unopened problem' : 'unopened muted'}>
      <Icon name="lock" /> {status === 'rejected' ? 'This cannot be verified' : 'This is encrypted'}
      . {reason}.
    </p>
  );
}

export const SearchScope = ({ placeId }: { placeId: number }): JSX.Element | null =>
  client.encryption.isEncrypted(placeId) ? (
    <p class="muted">
      This is encrypted, so only what this page has loaded is searched. Scroll back to load more.
    </p>
  ) : null;
