/** Looking at someone's key, and the deliberate acts by which it comes to count as theirs. */
import { readIdentity, safetyNumber } from '@eludris/encryption';
import type { Id } from '@eludris/todel';
import { EncryptionError } from '../errors';
import type { Claim } from './contacts';
import type { Parts } from './engine';
import type { Contact } from './types';

export async function lookUp(
  { api, contacts, own }: Parts,
  user_id: Id,
): Promise<{ contact: Contact; claim?: Claim }> {
  const { generations, untrusted_sessions: untrustedSessions } = await api.getUserKeys({
    user: user_id,
  });
  if (generations.length === 0)
    return { contact: { state: 'no-key', otherKeys: [], untrustedSessions } };
  const claim = { user_id, hashes: (await readIdentity(generations)).hashes };
  await contacts.observe([claim]);
  const isChanged = contacts.standingOf(claim) !== 'current' || contacts.isDisputed(user_id);
  const key = claim.hashes.at(-1);
  const contact: Contact = {
    state: isChanged ? 'changed' : contacts.isVerified(claim) ? 'verified' : 'pinned',
    key,
    otherKeys: contacts.unaccepted(user_id).filter((each) => each !== key),
    safetyNumber: own.identity && (await safetyNumber(own.identity.known.hashes, claim.hashes)),
    untrustedSessions,
  };
  return { claim, contact };
}

async function pin({ contacts, own }: Parts, claim: Claim, verified: boolean): Promise<void> {
  if (own.identity && own.held.userId === claim.user_id && contacts.standingOf(claim) !== 'current')
    throw new EncryptionError(
      'refused',
      'The instance shows another key as yours. If you made it, pair this device or use its recovery code.',
    );
  await contacts.pin(claim, verified);
}

export async function verify(parts: Parts, userId: Id, number: string): Promise<void> {
  const { contact, claim } = await lookUp(parts, userId);
  if (!claim || contact.safetyNumber?.replace(/\s/g, '') !== number.replace(/\s/g, ''))
    throw new EncryptionError('changed-key', 'That is not the safety number of their present key.');
  await pin(parts, claim, true);
  parts.announce({ opensMore: true });
}

export async function accept(parts: Parts, userId: Id, key?: string): Promise<void> {
  const [{ contacts }, { contact, claim }] = [parts, await lookUp(parts, userId)];
  if (key === undefined || key === contact.key) {
    if (!claim) throw new EncryptionError('refused', 'They have no key.');
    await pin(parts, claim, contacts.isVerified(claim));
  } else if (!(await contacts.acceptEarlier(userId, key)))
    throw new EncryptionError('changed-key', 'Their key has changed again. Check the new one.');
  parts.announce({ opensMore: true });
}
