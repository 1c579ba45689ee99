import type { SphereAccess } from '@eludris/chat';
import type { RowOf } from '@eludris/db';
import { forbidden } from '@eludris/todel';
import type { Guard } from './guarded-route';
import { seesSphere } from './sphere-guards';
import { channelsWith } from './sphere-rules';

/** Adds the channels whose history the caller may read, which may be none. */
export const readsSphere: Guard<SphereAccess & { channels: RowOf<'channels'>[] }> = {
  needs: 'being a member',
  async check(db, userId, path) {
    const access = await seesSphere.check(db, userId, path);
    if (!access.isMember) throw forbidden("Only a sphere's members may search it");
    return { ...access, channels: await channelsWith(db, access, 'ReadMessageHistory') };
  },
};
