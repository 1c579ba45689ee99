import { loadConversation } from '@eludris/chat';
import { countRows, type Queries, type RowOf, type Tables, type Work } from '@eludris/db';
import type { Conversation, Id } from '@eludris/todel';
import type { Insertable } from 'kysely';
import { forgetReading } from '../access';
import { dropChannels } from '../channels/channels';
import { requireRoom } from '../limits';

export async function reloadConversation(db: Queries, id: Id): Promise<Conversation> {
  return loadConversation(
    db,
    await db.selectFrom('channels').selectAll().where('id', '=', id).executeTakeFirstOrThrow(),
  );
}

/** Gives the conversation with its new participants, who are told of it. */
export async function addParticipants(
  { db, newId, emit }: Work,
  channel_id: Id,
  userIds: Id[],
): Promise<Conversation> {
  for (const user_id of userIds) {
    requireRoom('groupMembers', await countRows(db, 'participants', { channel_id }));
    requireRoom('conversations', await countRows(db, 'participants', { user_id }));
    await db.insertInto('participants').values({ channel_id, user_id, join_id: newId() }).execute();
  }
  const conversation = await reloadConversation(db, channel_id);
  emit({ to: userIds, grant: [channel_id] }, { op: 'CHANNEL_CREATE', d: conversation });
  return conversation;
}

export async function startConversation(
  work: Work,
  channel: Omit<Insertable<Tables['channels']>, 'id'>,
  userIds: Id[],
): Promise<Conversation> {
  const id = work.newId();
  await work.db
    .insertInto('channels')
    .values({ id, ...channel })
    .execute();
  return addParticipants(work, id, userIds);
}

/** A group passes to its longest-standing member when its owner goes, and ends with the last. */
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

  const heir = await db
    .selectFrom('participants')
    .select('user_id')
    .where('channel_id', '=', channel_id)
    .orderBy('join_id')
    .executeTakeFirst();
  if (!heir) return dropChannels(db, null, [channel_id]);
  if (channel.type === 'GROUP') {
    emit({ to: [channel_id] }, { op: 'GROUP_MEMBER_LEAVE', d: { channel_id, user_id } });
    if (channel.owner_id !== user_id) return;
    await db
      .updateTable('channels')
      .set({ owner_id: heir.user_id })
      .where('id', '=', channel_id)
      .execute();
  }
  emit({ to: [channel_id] }, { op: 'CHANNEL_UPDATE', d: await reloadConversation(db, channel_id) });
}
