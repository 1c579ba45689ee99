import { announceCalls, loadConversation } from '@eludris/chat';
import {
  countRows,
  type Flag,
  type Queries,
  type RowOf,
  type Tables,
  type Work,
} from '@eludris/db';
import { releaseFiles } from '@eludris/files';
import { DELETED_USER_ID, type Conversation, type Id } from '@eludris/todel';
import type { Insertable } from 'kysely';
import { forgetReading, noteConversationDepartures, isTrustedBy } from '../access';
import { dropChannels } from '../channels/channels';
import { requireRoom } from '../limits';
import { heirToGroup } from './heirs';

export async function reloadConversation(db: Queries, id: Id): Promise<Conversation> {
  return loadConversation(
    db,
    await db.selectFrom('channels').selectAll().where('id', '=', id).executeTakeFirstOrThrow(),
  );
}

/**
 * The conversations that others have started have a limit of their own, which is higher for friends.
 * So strangers can use up neither a user's own room nor that of their friends.
 */
export async function requireRoomFor(
  db: Queries,
  userId: Id,
  { owner_id }: Pick<RowOf<'channels'>, 'owner_id'>,
  actorId: Id,
): Promise<void> {
  const isOwn = owner_id === userId;
  const { count } = await db
    .selectFrom('participants')
    .innerJoin('channels', 'channels.id', 'participants.channel_id')
    .select(({ fn }) => fn.countAll<number>().as('count'))
    .where('user_id', '=', userId)
    .where('closed', '=', 0)
    .where('owner_id', isOwn ? '=' : '!=', userId)
    .executeTakeFirstOrThrow();
  if (isOwn) return requireRoom('ownConversations', count);
  const isTrusted = await isTrustedBy(db, userId, actorId);
  requireRoom(isTrusted ? 'othersConversations' : 'strangersConversations', count);
}

/** Without an heir, the group has no owner until one is added. */
async function passOn(db: Queries, groupId: Id): Promise<void> {
  const owner_id = (await heirToGroup(db, groupId)) ?? DELETED_USER_ID;
  await db.updateTable('channels').set({ owner_id }).where('id', '=', groupId).execute();
}

/** Gives the conversation with its new participants, who are told of it. */
export async function addParticipants(
  work: Work,
  channel: Pick<RowOf<'channels'>, 'id' | 'owner_id'>,
  userIds: Id[],
  actorId: Id,
): Promise<Conversation> {
  const { db, newId, emit } = work;
  const { id: channel_id } = channel;
  await noteConversationDepartures(db, channel_id);
  for (const user_id of userIds) {
    requireRoom('groupMembers', await countRows(db, 'participants', { channel_id }));
    await requireRoomFor(db, user_id, channel, actorId);
    await db.insertInto('participants').values({ channel_id, user_id, join_id: newId() }).execute();
  }
  const hadNoOwner = channel.owner_id === DELETED_USER_ID;
  if (hadNoOwner) await passOn(db, channel_id);
  const conversation = await reloadConversation(db, channel_id);
  if (hadNoOwner) emit({ to: [channel_id] }, { op: 'CHANNEL_UPDATE', d: conversation });
  emit({ to: userIds, grant: [channel_id] }, { op: 'CHANNEL_CREATE', d: conversation });
  await announceCalls(work, [conversation], () => ({ to: userIds }));
  return conversation;
}

/** The DM between two users, and whether the first has closed it. */
export const findDirect = (
  db: Queries,
  userId: Id,
  otherId: Id,
): Promise<(RowOf<'channels'> & { closed: Flag }) | undefined> =>
  db
    .selectFrom('participants as own')
    .innerJoin('participants as other', 'other.channel_id', 'own.channel_id')
    .innerJoin('channels', 'channels.id', 'own.channel_id')
    .selectAll('channels')
    .select('own.closed')
    .where('own.user_id', '=', userId)
    .where('other.user_id', '=', otherId)
    .where('type', '=', 'DIRECT')
    .executeTakeFirst();

export async function startConversation(
  work: Work,
  channel: Omit<Insertable<Tables['channels']>, 'id'> & { owner_id: Id },
  userIds: Id[],
): Promise<Conversation> {
  const id = work.newId();
  await work.db
    .insertInto('channels')
    .values({ id, ...channel })
    .execute();
  return addParticipants(work, { ...channel, id }, userIds, channel.owner_id);
}

/** A group passes on when its owner goes, and ends with its last member. */
export async function removeParticipant(
  { db, emit }: Work,
  channel: RowOf<'channels'>,
  user_id: Id,
): Promise<void> {
  const channel_id = channel.id;
  await db
    .deleteFrom('participants')
    .where((eb) => eb.and({ channel_id, user_id }))
    .execute();
  await forgetReading(db, [user_id], [channel_id]);
  emit({ to: [user_id], revoke: [channel_id] }, { op: 'CHANNEL_DELETE', d: { channel_id } });

  if ((await countRows(db, 'participants', { channel_id })) === 0) {
    await dropChannels(db, null, [channel_id]);
    return releaseFiles(db, [channel.icon]);
  }
  if (channel.type === 'GROUP') {
    emit({ to: [channel_id] }, { op: 'GROUP_MEMBER_LEAVE', d: { channel_id, user_id } });
    if (channel.owner_id !== user_id) return;
    await passOn(db, channel_id);
  }
  emit({ to: [channel_id] }, { op: 'CHANNEL_UPDATE', d: await reloadConversation(db, channel_id) });
}
