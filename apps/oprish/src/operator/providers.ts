import type { Account } from '@eludris/chat';
import { appUrl, type Provider, type Settings } from '@eludris/config';
import { invalid } from '@eludris/todel';
import { logAction, type AdminWork } from '../audit/admin-log';
import { link } from '../sign-in/identities';

export { providerNamed } from '../sign-in/attempts';

export const checkProvider = async (settings: Settings, provider: Provider): Promise<void> =>
  (await import('../sign-in/provider')).checkProvider(provider, appUrl(settings));

/** For an account whose user cannot log in to link it, as on an instance without passwords. */
export async function linkIdentity(
  work: AdminWork,
  account: Account,
  { id, issuer }: Provider,
  subject: string,
): Promise<void> {
  if (!/^.{1,255}$/.test(subject))
    throw invalid('subject', 'The subject must be 1 to 255 characters long');
  await link(work.db, account.id, { provider: id, issuer, subject });
  await logAction(work, 'IDENTITY_LINK', account.id, id);
}
