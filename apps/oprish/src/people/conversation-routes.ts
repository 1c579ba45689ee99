import { accountsOf, conversationsOf, loadConversations, publicUser } from '@eludris/chat';
import { countRows } from '@eludris/db';
import { releaseFiles } from '@eludris/files';
import { Conversation, GroupCreate, GroupEdit, invalid, notFound, type Id } from '@eludris/todel';
import Type from 'typebox';
import {
  anyone,
  findUser,
  inConversation,
  inGroup,
  read,
  requireMayRemoveFromGroup,
  requireMayWriteTo,
  requirePresent,
  write,
} from '../access';
import { changesIn } from '../fields';
import { requireFile } from '../files/fields';
import { requireRoom } from '../limits';
import { closeDirect, openDirect } from './closing';
import {
  addParticipants,
  reloadConversation,
  removeParticipant,
  startConversation,
} from './conversations';
import { findOther } from './others';

export const getConversations = read({
  method: 'GET',
  path: '/channels',
  summary: 'List your DMs and groups.',
  bucket: 'get_relationships',
  guard: anyone,
  response: { status: 200, schema: Type.Array(Conversation) },
  handler: async ({ db }, { userId }) => loadConversations(db, await conversationsOf(db, userId)),
});

export const openDirectChannel = write({
  method: 'POST',
  path: '/users/:user/dm',
  summary: 'Get the DM channel between you and a user, making it if need be.',
  bucket: 'create_conversation',
  guard: anyone,
  response: { status: 200, schema: Conversation },
  handler: async (work, { userId, params }) =>
    openDirect(work, userId, await findOther(work.db, params.user, userId)),
});

export const closeConversation = write({
  method: 'DELETE',
  path: '/channels/:channelId',
  summary: 'Close a DM, which keeps its history and opens with the next message. Or leave a group.',
  bucket: 'edit_conversation',
  guard: inConversation,
  response: { status: 204 },
  handler: (work, { userId, access: { channel } }) =>
    channel.type === 'DIRECT'
      ? closeDirect(work, channel.id, userId)
      : removeParticipant(work, channel, userId),
});

export const createGroup = write({
  method: 'POST',
  path: '/channels',
  summary: 'Start a group. Its icon is a file in `sphere-icons`.',
  bucket: 'create_conversation',
  guard: anyone,
  body: GroupCreate,
  response: { status: 200, schema: Conversation },
  async handler(work, { userId, body: { name, icon, topic, members } }) {
    const { db } = work;
    await requireFile(db, userId, 'icon', icon, 'sphere-icons');
    const owned = (await conversationsOf(db, userId)).filter(
      ({ type, owner_id }) => type === 'GROUP' && owner_id === userId,
    );
    requireRoom('ownedGroups', owned.length);
    const others = [...new Set(members)].filter((id) => id !== userId);
    for (const id of others) {
      await requirePresent(db, await findOther(db, `${id}`, userId));
      await requireMayWriteTo(db, userId, id);
    }
    return startConversation(work, { type: 'GROUP', name, icon, topic, owner_id: userId }, [
      userId,
      ...others,
    ]);
  },
});

export const editGroup = write({
  method: 'PATCH',
  path: '/channels/:channelId',
  summary: 'Change a group.',
  bucket: 'edit_conversation',
  guard: inGroup('ManageChannel'),
  body: GroupEdit,
  response: { status: 200, schema: Conversation },
  async handler({ db, emit }, { userId, access, params: { channelId }, body }) {
    const changes = changesIn(GroupEdit, body, ['name']);
    await requireFile(db, userId, 'icon', changes.icon, 'sphere-icons');
    await db.updateTable('channels').set(changes).where('id', '=', channelId).execute();
    await releaseFiles(db, [access.channel.icon]);
    const group = await reloadConversation(db, channelId);
    emit({ to: [channelId] }, { op: 'CHANNEL_UPDATE', d: group });
    return group;
  },
});

export const addGroupMember = write({
  method: 'PUT',
  path: '/channels/:channelId/members/:user',
  summary: 'Add a user to a group.',
  bucket: 'edit_conversation',
  guard: inGroup('InviteOthers'),
  response: { status: 200, schema: Conversation },
  async handler(work, { userId, access, params: { channelId: channel_id, user: reference } }) {
    const user = await findOther(work.db, reference, userId);
    await requirePresent(work.db, user);
    await requireMayWriteTo(work.db, userId, user.id);
    if ((await countRows(work.db, 'participants', { channel_id, user_id: user.id })) > 0) {
      throw invalid('user', 'That user is in this group already');
    }
    work.emit(
      { to: [channel_id] },
      { op: 'GROUP_MEMBER_JOIN', d: { channel_id, user: publicUser(user) } },
    );
    return addParticipants(work, access.channel, [user.id], userId);
  },
});

export const removeGroupMember = write({
  method: 'DELETE',
  path: '/channels/:channelId/members/:user',
  summary: 'Leave a group, or as its owner remove someone with their bots.',
  bucket: 'edit_conversation',
  guard: inGroup('ViewChannel'),
  response: { status: 204 },
  async handler(work, { userId, access, params }) {
    const { id: user_id } = await findUser(work.db, params.user, userId);
    requireMayRemoveFromGroup(access, userId, user_id);
    const isIn = async (id: Id) =>
      (await countRows(work.db, 'participants', { channel_id: params.channelId, user_id: id })) > 0;
    if (!(await isIn(user_id))) throw notFound();
    // Or a bot of theirs could let them back in.
    for (const id of user_id === userId ? [userId] : await accountsOf(work.db, user_id)) {
      if (id === user_id || (id !== userId && (await isIn(id))))
        await removeParticipant(work, access.channel, id);
    }
  },
});
