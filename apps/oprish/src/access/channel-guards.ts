import { channelAccess, sphereAccess, type ChannelAccess, type SphereAccess } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import {
  forbidden,
  hasPermission,
  invalid,
  notFound,
  READ_ONLY_PERMISSIONS,
  unauthorized,
  type Id,
  type Permission,
} from '@eludris/todel';
import type { Guard } from './guarded-route';
import { UNREACHABLE } from './reach';
import { requirePermission } from './rules';
import { inSphere } from './sphere-guards';

export interface MessageAccess extends ChannelAccess {
  message: RowOf<'messages'>;
}

export const seesChannel: Guard<ChannelAccess> = {
  needs: 'ViewChannel',
  async check(db, userId, path) {
    const access = await channelAccess(db, Number(path.channelId), userId);
    if (!access) throw notFound();
    return access;
  },
};

/** For `/spheres/:sphereId/channels/:channelId`. The permission covers no other sphere's channel. */
export const onSphereChannel = (
  permission: Permission,
): Guard<SphereAccess & { channel: RowOf<'channels'> }> => ({
  needs: permission,
  async check(db, userId, path) {
    const access = await inSphere().check(db, userId, path);
    const here = await seesChannel.check(db, userId, path);
    if (here.channel.sphere_id !== access.sphere.id) throw notFound();
    requirePermission(here, permission);
    return { ...access, channel: here.channel };
  },
});

/** For a sphere's channel that the path names alone. `permissions` are those in the channel. */
export const managesChannel = (
  permission: Permission,
): Guard<SphereAccess & { channel: RowOf<'channels'> }> => ({
  needs: permission,
  async check(db, userId, path) {
    const { channel, inSphere: standing, permissions } = await seesChannel.check(db, userId, path);
    if (!standing) throw invalid('channel', "This is only for a sphere's channels");
    requirePermission({ permissions }, permission);
    return { ...standing, channel, permissions };
  },
});

export const inConversation: Guard<ChannelAccess> = {
  needs: 'being in the DM or the group',
  async check(db, userId, path) {
    const access = await seesChannel.check(db, userId, path);
    if (access.inSphere) throw invalid('channel', 'This is only for DMs and groups');
    return access;
  },
};

export const inGroup = (permission: Permission): Guard<ChannelAccess> => ({
  needs: permission === 'ManageChannel' ? "being the group's owner" : 'being in the group',
  async check(db, userId, path) {
    const access = await seesChannel.check(db, userId, path);
    if (access.channel.type !== 'GROUP') throw invalid('channel', 'This is only for groups');
    requirePermission(access, permission);
    return access;
  },
});

/** A channel that had overrides may have been hidden from them, so it leaves no trace. */
async function wasDeletedUnder(
  db: Queries,
  channelId: Id,
  userId: Id | undefined,
): Promise<boolean> {
  const deleted = await db
    .selectFrom('deleted_channels')
    .select('sphere_id')
    .where('id', '=', channelId)
    .executeTakeFirst();
  return !!deleted?.sphere_id && !!(await sphereAccess(db, deleted.sphere_id, userId))?.isMember;
}

/** A channel that is hidden, someone else's or not there at all must look the same: 401. */
export const inChannel = (permission: Permission): Guard<ChannelAccess> => ({
  needs: permission,
  async check(db, userId, path) {
    const channelId = Number(path.channelId);
    const access = await channelAccess(db, channelId, userId);
    if (!access && permission === 'SendMessage' && (await wasDeletedUnder(db, channelId, userId))) {
      throw invalid('channel', 'This channel has been deleted');
    }
    if (!access?.isMember) throw unauthorized();
    if (
      access.channel.type === 'DIRECT' &&
      access.permissions === READ_ONLY_PERMISSIONS &&
      !hasPermission(access.permissions, permission)
    )
      throw forbidden(UNREACHABLE);
    requirePermission(access, permission);
    return access;
  },
});

/** `others` is what it takes when the message is someone else's. */
export const onMessage = (
  permission: Permission,
  others: Permission | 'never' = 'ReadMessageHistory',
): Guard<MessageAccess> => ({
  needs: `${permission}, and ${others === 'never' ? 'being the author' : `${others} unless one is the author`}`,
  async check(db, userId, path) {
    const access = await inChannel(permission).check(db, userId, path);
    const message = await db
      .selectFrom('messages')
      .selectAll()
      .where('id', '=', Number(path.messageId))
      .executeTakeFirst();
    if (message?.channel_id !== access.channel.id) throw notFound();
    if (message.author_id !== userId) {
      if (others === 'never') throw forbidden('Only its author may do this to a message');
      requirePermission(access, others);
    }
    return { ...access, message };
  },
});

export const mayPin: Guard<MessageAccess> = {
  needs: 'ManageMessages, or in a DM or a group SendMessage',
  async check(db, userId, path) {
    const access = await onMessage('ReadMessageHistory').check(db, userId, path);
    requirePermission(access, access.inSphere ? 'ManageMessages' : 'SendMessage');
    return access;
  },
};
