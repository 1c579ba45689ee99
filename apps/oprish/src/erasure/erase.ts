import { circleOf, type Account } from '@eludris/chat';
import { toFlag, type Queries, type Work } from '@eludris/db';
import { releaseFiles } from '@eludris/files';
import { DELETED_USER_ID, type Id } from '@eludris/todel';
import { endAllSessions } from '../accounts/sessions';
import { botsOf } from '../accounts/users';
import { dropPortraits, notePortraits } from '../files/portraits';
import { refreshOwnerBadge } from '../verification/applications';
import { keepSanctions } from './kept-sanctions';
import { leaveSome } from './places';
import { ITEMS_PER_TURN } from './steps';

interface Mark {
  deleted_at: number;
  content_removed: boolean;
}

async function scrubProfiles(
  db: Queries,
  { id, avatar, banner }: Account,
  mark: Mark,
): Promise<void> {
  const memberships = await db
    .selectFrom('members')
    .select(['sphere_avatar', 'sphere_banner'])
    .where('user_id', '=', id)
    .execute();
  const portraits = [avatar, banner, ...memberships.flatMap((row) => Object.values(row))];
  await notePortraits(db, id, portraits);
  await db
    .updateTable('members')
    .set({
      nickname: null,
      sphere_bio: null,
      sphere_status: null,
      sphere_avatar: null,
      sphere_banner: null,
    })
    .where('user_id', '=', id)
    .execute();
  await db
    .updateTable('users')
    .set({
      // Nobody can choose such a name, and their own is free again.
      username: `deleted-user~${id}`,
      ...{ email: null, password_hash: null, erase_at: null, bot_owner_id: null, settings: null },
      handle: null,
      ...{ display_name: null, status_text: null, bio: null, avatar: null, banner: null },
      status_type: 'OFFLINE',
      permissions: 0,
      deleted_at: mark.deleted_at,
      content_removed: toFlag(mark.content_removed),
    })
    .where('id', '=', id)
    .execute();
  await releaseFiles(db, portraits);
  await dropPortraits(db, id, ITEMS_PER_TURN);
}

/** All who hold a view of the user. */
async function audienceOf(db: Queries, id: Id): Promise<Id[]> {
  const acquaintances = await db
    .selectFrom('relationships')
    .select('user_id as id')
    .where('other_id', '=', id)
    .execute();
  const emojiHomes = await db
    .selectFrom('emojis')
    .select('sphere_id as id')
    .distinct()
    .where('uploader_id', '=', id)
    .where('deleted_at', 'is', null)
    .execute();
  return [...(await circleOf(db, id)), ...[...acquaintances, ...emojiHomes].map((row) => row.id)];
}

async function markErased(work: Work, account: Account, mark: Mark): Promise<void> {
  const { db } = work;
  const [{ id }, { content_removed }] = [account, mark];
  await endAllSessions(work, id);
  work.emit(
    { to: await audienceOf(db, id) },
    { op: 'USER_DELETE', d: { user_id: id, content_removed } },
  );
  await keepSanctions(work, account);
  await scrubProfiles(db, account, mark);
  if (!content_removed)
    await db
      .updateTable('emojis')
      .set({ uploader_id: DELETED_USER_ID })
      .where('uploader_id', '=', id)
      .execute();
  for (const table of [
    'codes',
    'bans',
    'presences',
    'identities',
    'two_factors',
    'recovery_codes',
    'bot_commands',
    'voice_sanctions',
    'user_keys',
    'visitors',
  ] as const)
    await db.deleteFrom(table).where('user_id', '=', id).execute();
  await db
    .updateTable('visits')
    .set({ state: content_removed ? 'PURGED' : 'ERASED', told_blocks: null })
    .where('user_id', '=', id)
    .execute();
  await db.deleteFrom('applications').where('target_id', '=', id).execute();
  await db.deleteFrom('invites').where('creator_id', '=', id).execute();
}

/**
 * Erases all that says who someone was, and their bots. What they wrote stays, under `deleted-user`,
 * unless the content is to be removed. Whatever can be a lot is left to `continueErasure`.
 */
export async function eraseAccount(
  work: Work,
  account: Account,
  content_removed = false,
): Promise<void> {
  const mark = { deleted_at: Date.now(), content_removed };
  const accounts = [...(await botsOf(work.db, account.id)), account];
  // All are marked first, so that none inherits a sphere from another.
  for (const each of accounts) await markErased(work, each, mark);
  if (account.bot_owner_id !== null) await refreshOwnerBadge(work, account.bot_owner_id);
  for (const { id } of accounts) await leaveSome(work, id);
}
