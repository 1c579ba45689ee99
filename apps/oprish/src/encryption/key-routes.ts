import {
  invalid,
  KeysPut,
  notFound,
  OwnKeys,
  PairingAnswer,
  PairingRequest,
  SessionTrust,
  supersedes,
  UserKeys,
  type KeyReceipt,
} from '@eludris/todel';
import { anyone, findUser, ownAccount, read, requireOwnSession, write } from '../access';
import { confirmedAccount } from '../accounts/guesses';
import {
  announceKeys,
  challengeFor,
  keysOf,
  provenIdentity,
  sessionsWithTrust,
  storageSecretFor,
  storedKeyOf,
  trust,
  type StoredKey,
} from './keys';
import { isSameMac, keyReceipt } from './receipts';

const EDITING = {
  method: 'PUT',
  bucket: 'edit_keys',
  guard: anyone,
  response: { status: 204 },
} as const;

export const getUserKeys = read({
  method: 'GET',
  path: '/users/:user/keys',
  summary:
    "Read a user's public key, and how many of their sessions have not shown that they hold it.",
  bucket: 'get_keys',
  guard: anyone,
  response: { status: 200, schema: UserKeys },
  async handler({ db }, { userId, params }) {
    const { id } = await findUser(db, params.user, userId);
    const { generations } = await keysOf(db, id);
    const sessions = generations.length > 0 ? await sessionsWithTrust(db, id) : [];
    return { generations, untrusted_sessions: sessions.filter(({ trusted }) => !trusted).length };
  },
});

export const getOwnKeys = read({
  method: 'GET',
  path: '/keys',
  summary: 'Read all that the instance keeps of your key, and which of your sessions hold it.',
  bucket: 'get_keys',
  guard: anyone,
  response: { status: 200, schema: OwnKeys },
  async handler({ db, database }, { caller }) {
    const { userId: user_id, sessionId: session_id } = caller;
    const own = await db
      .selectFrom('sessions')
      .select('pairing_seed')
      .where('id', '=', session_id)
      .executeTakeFirst();
    const stored = await storedKeyOf(db, user_id);
    const { generations, recovery } = stored;
    return {
      ...{ user_id, session_id, generations, recovery },
      receipt: recovery === null ? null : keyReceipt(database, user_id, stored),
      storage_secret: storageSecretFor(database, user_id),
      challenge: challengeFor(database, caller),
      pairing_seed: own?.pairing_seed ?? null,
      sessions: await sessionsWithTrust(db, user_id),
    };
  },
});

/** A key that is given back keeps its time, so that it does not matter which device is back first. */
function timeAfter(stored: StoredKey, receipt: KeyReceipt | undefined): number {
  if (!receipt) return Math.max(Date.now(), stored.time + 1);
  return receipt.time === stored.time ? stored.time + 1 : receipt.time;
}

export const putKeys = write({
  ...EDITING,
  path: '/keys',
  summary:
    'Publish your key, its next generation, or another recovery copy. This session is then trusted.',
  body: KeysPut,
  async beforeTurn(context, { caller, body, meter }) {
    const { bot_owner_id } = await ownAccount(context.database.db, caller.userId);
    // A bot has nothing but its token to confirm with.
    if (body.replace && bot_owner_id === null)
      await confirmedAccount(context, { caller, meter }, body.password);
    const { generations, recovery, proof, receipt } = body;
    const challenge = challengeFor(context.database, caller);
    const identity = await provenIdentity(generations, challenge, proof);
    if (receipt) {
      const given = { hashes: identity.hashes, recovery, time: receipt.time };
      const { mac } = keyReceipt(context.database, caller.userId, given);
      if (!isSameMac(mac, receipt.mac))
        throw invalid('receipt', 'This instance gave no such receipt for this key');
    }
    return identity;
  },
  async handler(
    work,
    { caller, userId: user_id, body: { generations, recovery, replace, receipt }, early },
  ) {
    const stored = await storedKeyOf(work.db, user_id);
    const isAllowed = receipt
      ? supersedes(
          { generations: early.hashes, time: receipt.time },
          { generations: stored.hashes, time: stored.time },
        )
      : replace || stored.hashes.every((hash, at) => hash === early.hashes[at]);
    if (!isAllowed)
      throw invalid(
        'generations',
        'This account has another key. Pair this device, or recover that key',
        409,
      );
    await work.db
      .replaceInto('user_keys')
      .values({
        user_id,
        recovery,
        generations: JSON.stringify(generations),
        hashes: JSON.stringify(early.hashes),
        updated_at: timeAfter(stored, receipt),
      })
      .execute();
    await trust(work, caller, early);
    await announceKeys(work, user_id);
  },
});

export const trustSession = write({
  ...EDITING,
  path: '/keys/trust',
  summary: 'Show that this session holds your key.',
  body: SessionTrust,
  async beforeTurn({ database }, { caller, body }) {
    const { generations } = await keysOf(database.db, caller.userId);
    if (generations.length === 0) throw invalid('proof', 'This account has no key');
    return provenIdentity(generations, challengeFor(database, caller), body.proof);
  },
  async handler(work, { caller, userId: user_id, early }) {
    await trust(work, caller, early);
    work.emit({ to: [user_id] }, { op: 'KEYS_UPDATE', d: { user_id } });
  },
});

export const requestPairing = write({
  ...EDITING,
  path: '/keys/pairing',
  summary: 'Ask your trusted sessions for your key.',
  body: PairingRequest,
  async handler({ db, emit }, { caller, userId: user_id, body: { pairing_key } }) {
    await db
      .updateTable('sessions')
      .set({ pairing_key, pairing_seed: null })
      .where('id', '=', caller.sessionId)
      .execute();
    emit({ to: [user_id] }, { op: 'KEYS_UPDATE', d: { user_id } });
  },
});

export const answerPairing = write({
  ...EDITING,
  path: '/keys/pairing/:sessionId',
  summary: 'Give your key to a session that has asked for it.',
  body: PairingAnswer,
  async handler({ db, emit }, { userId: user_id, params: { sessionId }, body }) {
    await requireOwnSession(db, user_id, sessionId);
    const asking = (await sessionsWithTrust(db, user_id)).find(({ id }) => id === sessionId);
    if (asking?.pairing_key !== body.pairing_key)
      throw notFound('That device no longer asks for the key');
    await db
      .updateTable('sessions')
      .set({ pairing_seed: body.pairing_seed })
      .where('id', '=', sessionId)
      .execute();
    emit({ to: [user_id] }, { op: 'KEYS_UPDATE', d: { user_id } });
  },
});
