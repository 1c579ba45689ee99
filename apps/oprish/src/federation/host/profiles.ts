/** Makes a visitor's row say what their home has sent. Their badges, credit and permissions here are ours alone. */
import { loadBlockedHandles } from '@eludris/chat';
import { toFlag, type Work } from '@eludris/db';
import { digestOf, type Peer, type VisitorProfile } from '@eludris/federation';
import { readHandle, truncate, type Id } from '@eludris/todel';
import { ownAccount } from '../../access';
import { updateUser } from '../../accounts/users';
import { checking } from '../../encryption/formats';
import { announceKeys, hashesOf } from '../../encryption/keys';
import {
  applyWaitingBlocks,
  blockHandle,
  BLOCKS_PER_TURN,
  unblockHandle,
} from '../../people/handle-blocks';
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

export async function storeProfile(
  work: Work & Pick<Tools, 'config'>,
  peer: Peer,
  userId: Id,
  profile: VisitorProfile,
  hashes: string[],
): Promise<void> {
  const { db, config } = work;
  const {
    username,
    display_name = null,
    bio,
    status_type,
    status_text = null,
    dm_policy,
    avatar = null,
    banner = null,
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
  if (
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
  await db
    .updateTable('visitors')
    .set({ home_avatar: avatar, home_banner: banner, portraits_due })
    .where('user_id', '=', userId)
    .execute();
  await storeKeys(work, userId, profile, hashes);
}

/** Their blocks of others, and others' of them, a few in each turn. */
export async function settleBlocks(
  { config, database, door }: Tools,
  peer: Peer,
  userId: Id,
  { blocked }: VisitorProfile,
): Promise<void> {
  const { host } = config.federation;
  const held = new Set(await loadBlockedHandles(database.db, userId));
  const wanted = new Set(
    blocked.map(readHandle).flatMap((each) => (each ? `${each.name}@${each.host}` : [])),
  );
  // Lifted first, as someone who has changed their name is in both lists.
  const steps = [
    ...[...held]
      .filter((handle) => !wanted.has(handle))
      .map((handle) => ({ handle, step: unblockHandle })),
    ...[...wanted]
      .filter((handle) => !held.has(handle))
      .map((handle) => ({ handle, step: blockHandle })),
  ];
  while (steps.length > 0) {
    const some = steps.splice(0, BLOCKS_PER_TURN);
    await door.charge(peer, 'events', 'profiles', { requests: 2 * some.length });
    await database.transact(async (work) => {
      for (const { handle, step } of some) await step(work, host, userId, handle);
    });
  }
  while (await database.transact((work) => applyWaitingBlocks(work, userId)));
}
