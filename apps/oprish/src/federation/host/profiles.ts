/** Makes a visitor's row say what their home has sent. Their badges, credit and permissions here are ours alone. */
import { toFlag, type Work } from '@eludris/db';
import { blockToken, digestOf, type Peer, type VisitorProfile } from '@eludris/federation';
import { truncate, type Id } from '@eludris/todel';
import { ownAccount } from '../../access';
import { updateUser } from '../../accounts/users';
import { checking } from '../../encryption/formats';
import { announceKeys, hashesOf } from '../../encryption/keys';
import type { Tools } from '../tools';

const MAX_USERNAME_LENGTH = 32;

export const digestFor = ({ host }: Peer, profile: VisitorProfile): string =>
  digestOf(JSON.stringify([host, profile])).toString('base64url');

/** No local user can have an `@` in their name, and no host a `~`. */
export const namesFor = (
  id: Id,
  name: string,
  host: string,
): { handle: string; username: string } => {
  const handle = `${name}@${host}`;
  return {
    handle,
    username:
      handle.length <= MAX_USERNAME_LENGTH ? handle : `${name.slice(0, 19)}@~${id.toString(36)}`,
  };
};

export const keyHashesIn = async ({ generations }: VisitorProfile): Promise<string[]> =>
  generations.length === 0
    ? []
    : (await checking('generations', ({ readIdentity }) => readIdentity(generations))).hashes;

/** A name that has passed to someone else is taken from whoever had it, who may be long gone. */
async function vacate(work: Work, handle: string, userId: Id): Promise<void> {
  const holder = await work.db
    .selectFrom('users')
    .select('id')
    .where('handle', '=', handle)
    .where('id', '!=', userId)
    .executeTakeFirst();
  if (!holder) return;
  const [name = '', host = ''] = handle.split('@');
  await updateUser(
    work,
    holder.id,
    namesFor(holder.id, `${name.slice(0, 19)}.${holder.id.toString(36)}`, host),
  );
  await work.db
    .updateTable('visitors')
    .set({ digest: null })
    .where('user_id', '=', holder.id)
    .execute();
}

async function storeKeys(
  work: Work,
  user_id: Id,
  { generations, has_untrusted_sessions }: VisitorProfile,
  hashes: string[],
): Promise<void> {
  const { db } = work;
  const trusted_key = has_untrusted_sessions ? null : (hashes.at(-1) ?? null);
  await db.updateTable('sessions').set({ trusted_key }).where('user_id', '=', user_id).execute();
  if ((await hashesOf(db, user_id)).join() === hashes.join()) return;
  await db.deleteFrom('user_keys').where('user_id', '=', user_id).execute();
  if (hashes.length > 0)
    await db
      .insertInto('user_keys')
      .values({
        user_id,
        recovery: '',
        generations: JSON.stringify(generations),
        hashes: JSON.stringify(hashes),
      })
      .execute();
  await announceKeys(work, user_id);
}

/** Tells whether anything has changed by which others' blocks may mean them. */
export async function storeProfile(
  work: Work & Pick<Tools, 'config' | 'peering'>,
  peer: Peer,
  userId: Id,
  profile: VisitorProfile,
  hashes: string[],
): Promise<{ hasNewIdentity: boolean }> {
  const { db, config, peering } = work;
  const {
    username,
    display_name = null,
    bio,
    status_type,
    status_text = null,
    dm_policy,
    avatar = null,
    banner = null,
    block_key = null,
  } = profile;
  const names = namesFor(userId, username, peer.host);
  const wanted = {
    ...names,
    display_name,
    status_type,
    status_text,
    dm_policy,
    bio: bio ? truncate(bio, config.bioLimit) : null,
  };
  const account = await ownAccount(db, userId);
  if (account.handle !== names.handle) await vacate(work, names.handle, userId);
  // Nobody has heard of a new visitor, whose first event comes when they are let in.
  if (account.handle === null)
    await db.updateTable('users').set(wanted).where('id', '=', userId).execute();
  else if (
    Object.entries(wanted).some(
      ([column, value]) => account[column as keyof typeof wanted] !== value,
    )
  )
    await updateUser(work, userId, wanted);

  const visitor = await db
    .selectFrom('visitors')
    .selectAll()
    .where('user_id', '=', userId)
    .executeTakeFirstOrThrow();
  const portraits_due = toFlag(
    !!visitor.portraits_due || visitor.home_avatar !== avatar || visitor.home_banner !== banner,
  );
  const block_token = block_key && blockToken(block_key, peering.key.fingerprint);
  await db
    .updateTable('visitors')
    .set({ home_avatar: avatar, home_banner: banner, portraits_due, block_key, block_token })
    .where('user_id', '=', userId)
    .execute();
  await storeKeys(work, userId, profile, hashes);
  return { hasNewIdentity: account.handle !== names.handle || visitor.block_key !== block_key };
}
