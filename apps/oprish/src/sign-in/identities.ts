/** An account is found by issuer and subject. An e-mail address finds none, as providers let people claim any. */
import { randomBytes, randomInt } from 'node:crypto';
import { findAccount, type Account } from '@eludris/chat';
import type { Settings } from '@eludris/config';
import { countRows, toFlag, type Queries, type RowOf, type Work } from '@eludris/db';
import { invalid, type Id, type SignInProof } from '@eludris/todel';
import { hashOfToken } from '../access';
import { asTyped, readEmail, readUsername } from '../accounts/credentials';
import { createUser } from '../accounts/users';
import type { Claims } from './provider';

export const PROOF_LIFETIME_MS = 600_000;

type Identity = Omit<RowOf<'identities'>, 'user_id'>;
type Proof = RowOf<'sign_in_proofs'>;

export async function accountWith(
  db: Queries,
  { issuer, subject }: Omit<Identity, 'provider'>,
): Promise<Account | undefined> {
  const link = await db
    .selectFrom('identities')
    .select('user_id')
    .where((eb) => eb.and({ issuer, subject }))
    .executeTakeFirst();
  return link && findAccount(db, 'id', link.user_id);
}

/** Of those that the instance still has. */
export async function providersOf(
  db: Queries,
  { providers }: Pick<Settings, 'providers'>,
  userId: Id,
): Promise<string[]> {
  const links = await db
    .selectFrom('identities')
    .select('provider')
    .where('user_id', '=', userId)
    .execute();
  return providers
    .map(({ id }) => id)
    .filter((id) => links.some(({ provider }) => provider === id));
}

/** It takes the place of any that the user has at that provider. */
export async function link(
  db: Queries,
  user_id: Id,
  { issuer, subject, provider }: Identity,
): Promise<void> {
  const owner = await accountWith(db, { issuer, subject });
  if (owner && owner.id !== user_id)
    throw invalid('proof', 'That sign-in belongs to another account here', 409);
  await db
    .deleteFrom('identities')
    .where((eb) => eb.and({ user_id, provider }))
    .execute();
  await db.replaceInto('identities').values({ issuer, subject, provider, user_id }).execute();
}

function ifValid(read: (text: string) => string, text: string): string | undefined {
  try {
    return read(text);
  } catch {
    return undefined;
  }
}

const asHandle = (name: string): string =>
  asTyped(name)
    .normalize('NFKD')
    .replace(/@.*|\p{M}/gu, '')
    .replace(/[^a-z\d_]+/g, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 26);

async function freeUsername(db: Queries, names: unknown[]): Promise<string> {
  const handles = names.map((name) =>
    typeof name === 'string' ? ifValid(readUsername, asHandle(name)) : undefined,
  );
  const stem = handles.find(Boolean) ?? 'user';
  let username = stem;
  while ((await countRows(db, 'users', { username })) > 0)
    username = `${stem}-${randomInt(10, 100_000)}`;
  return username;
}

export async function issueProof(
  { db, newId }: Work,
  provider: string,
  claims: Claims,
): Promise<SignInProof> {
  const { issuer, subject } = claims;
  const proof = randomBytes(24).toString('base64url');
  const account = await accountWith(db, claims);
  const username = account?.username ?? (await freeUsername(db, claims.names));
  await db
    .insertInto('sign_in_proofs')
    .values({
      ...{ proof_hash: hashOfToken(proof), id: newId(), issuer, subject, provider, username },
      email: account ? null : ifValid(readEmail, claims.email ?? ''),
      is_fresh: toFlag(claims.isFresh),
      expires_at: Date.now() + PROOF_LIFETIME_MS,
    })
    .execute();
  return { proof, provider, username, has_account: account !== undefined };
}

export async function findProof(db: Queries, text: string): Promise<Proof> {
  const proof = await db
    .selectFrom('sign_in_proofs')
    .selectAll()
    .where('proof_hash', '=', hashOfToken(text))
    .executeTakeFirst();
  if (!proof || proof.expires_at <= Date.now())
    throw invalid('proof', 'This sign-in has been used or has expired. Start again');
  return proof;
}

/** In a turn. If that fails, as for a missing second factor, the proof is still good. */
export async function spendProof(db: Queries, text: string): Promise<Proof> {
  const proof = await findProof(db, text);
  await db.deleteFrom('sign_in_proofs').where('proof_hash', '=', proof.proof_hash).execute();
  return proof;
}

/** An address that another account has is left out. */
export async function createLinkedAccount(
  work: Work,
  proof: Proof,
  wantedName: string | null | undefined,
): Promise<Account> {
  const { db } = work;
  const isFree =
    proof.email !== null && (await countRows(db, 'users', { email: proof.email })) === 0;
  const account = await createUser(work, {
    username: wantedName ? readUsername(wantedName) : await freeUsername(db, [proof.username]),
    email: isFree ? proof.email : null,
    verified: 1,
  });
  await link(db, account.id, proof);
  return account;
}
