/** Every decision on who may reach what. A route names one of these guards. */
import { findAccount, type Account } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import {
  ALL_PERMISSIONS,
  DEFAULT_PERMISSIONS,
  forbidden,
  hasPermission,
  invalid,
  notFound,
  unauthorized,
  type Id,
  type Permission,
} from '@eludris/todel';
import type { Guard, PathValues } from './guarded-route';

export interface SphereAccess {
  sphere: RowOf<'spheres'>;
  isMember: boolean;
  permissions: number;
}

export interface ChannelAccess {
  channel: RowOf<'channels'>;
  permissions: number;
}

export interface MessageAccess extends ChannelAccess {
  message: RowOf<'messages'>;
}

export function requirePermission(
  { permissions }: { permissions: number },
  name: Permission,
): void {
  if (!hasPermission(permissions, name)) throw forbidden(`This needs the ${name} permission`);
}

const isId = (reference: string | number): boolean => /^\d+$/.test(`${reference}`);

/** Reads a `:user` parameter: `@me`, an ID or a username. */
export async function findUser(
  db: Queries,
  reference: string,
  callerId: Id | undefined,
): Promise<Account> {
  if (reference === '@me' && callerId === undefined) throw unauthorized();
  const id = reference === '@me' ? callerId : isId(reference) ? Number(reference) : undefined;
  const user =
    id === undefined
      ? await findAccount(db, 'username', reference.trim().toLowerCase())
      : Number.isSafeInteger(id) && (await findAccount(db, 'id', id));
  if (!user) throw notFound();
  return user;
}

export async function sphereAccess(
  db: Queries,
  reference: string | number,
  userId: Id | undefined,
): Promise<SphereAccess | undefined> {
  if (isId(reference) && !Number.isSafeInteger(Number(reference))) return undefined;
  const row = await db
    .selectFrom('spheres')
    .leftJoin('members', (join) =>
      join.onRef('sphere_id', '=', 'spheres.id').on('user_id', '=', userId ?? -1),
    )
    .selectAll('spheres')
    .select('join_id')
    .where((eb) =>
      isId(reference)
        ? eb('id', '=', Number(reference))
        : eb('slug', '=', `${reference}`.toLowerCase()),
    )
    .executeTakeFirst();
  if (!row) return undefined;
  const { join_id, ...sphere } = row;
  const isMember = join_id !== null;
  const permissions =
    sphere.owner_id === userId ? ALL_PERMISSIONS : isMember ? DEFAULT_PERMISSIONS : 0;
  return { sphere, isMember, permissions };
}

const sphereIn = (path: PathValues): string | number => path.sphereId ?? path.sphere ?? '';

export const anyone: Guard<undefined> = { needs: '', check: () => Promise.resolve(undefined) };

export const seesSphere: Guard<SphereAccess> = {
  needs: '',
  async check(db, userId, path) {
    const access = await sphereAccess(db, sphereIn(path), userId);
    if (!access) throw notFound();
    return access;
  },
};

export const inSphere = (permission: Permission): Guard<SphereAccess> => ({
  needs: permission,
  async check(db, userId, path) {
    const access = await sphereAccess(db, sphereIn(path), userId);
    // The protocol has these routes tell a wrong ID from a wrong slug.
    if (!access)
      throw isId(sphereIn(path)) ? invalid('sphere', 'There is no such sphere') : notFound();
    requirePermission(access, permission);
    return access;
  },
});

const findChannel = (db: Queries, path: PathValues) =>
  db.selectFrom('channels').selectAll().where('id', '=', Number(path.channelId)).executeTakeFirst();

/** For `/spheres/:sphereId/channels/:channelId`. The permission covers no other sphere's channel. */
export const onSphereChannel = (permission: Permission): Guard<SphereAccess & ChannelAccess> => ({
  needs: permission,
  async check(db, userId, path) {
    const access = await inSphere(permission).check(db, userId, path);
    const channel = await findChannel(db, path);
    if (channel?.sphere_id !== access.sphere.id) throw notFound();
    return { ...access, channel };
  },
});

export const seesChannel: Guard<RowOf<'channels'>> = {
  needs: '',
  async check(db, _userId, path) {
    const channel = await findChannel(db, path);
    if (!channel) throw notFound();
    return channel;
  },
};

async function wasDeletedUnder(
  db: Queries,
  userId: Id | undefined,
  path: PathValues,
): Promise<boolean> {
  const deleted = await db
    .selectFrom('deleted_channels')
    .select('sphere_id')
    .where('id', '=', Number(path.channelId))
    .executeTakeFirst();
  return !!deleted?.sphere_id && !!(await sphereAccess(db, deleted.sphere_id, userId))?.isMember;
}

/** To a stranger, a channel that exists and one that does not must look alike: both are 401. */
export const inChannel = (permission: Permission): Guard<ChannelAccess> => ({
  needs: permission,
  async check(db, userId, path) {
    const channel = await findChannel(db, path);
    if (!channel && permission === 'SendMessage' && (await wasDeletedUnder(db, userId, path))) {
      throw invalid('channel', 'This channel has been deleted');
    }
    const access = channel && (await sphereAccess(db, channel.sphere_id ?? 0, userId));
    if (!channel || !access?.isMember) throw unauthorized();
    requirePermission(access, permission);
    return { channel, permissions: access.permissions };
  },
});

/** `others` is what it takes when the message is someone else's. */
export const onMessage = (
  permission: Permission,
  others?: Permission | 'never',
): Guard<MessageAccess> => ({
  needs: [
    permission,
    others && (others === 'never' ? 'being the author' : `${others} unless the author`),
  ]
    .filter(Boolean)
    .join(', and '),
  async check(db, userId, path) {
    const access = await inChannel(permission).check(db, userId, path);
    const message = await db
      .selectFrom('messages')
      .selectAll()
      .where('id', '=', Number(path.messageId))
      .executeTakeFirst();
    if (message?.channel_id !== access.channel.id) throw notFound();
    if (others && message.author_id !== userId) {
      if (others === 'never') throw forbidden('Only its author may do this to a message');
      requirePermission(access, others);
    }
    return { ...access, message };
  },
});

export const onEmoji = (permission?: Permission): Guard<RowOf<'emojis'>> => ({
  needs: permission ?? '',
  async check(db, userId, path) {
    const emoji = await db
      .selectFrom('emojis')
      .selectAll()
      .where('id', '=', Number(path.emojiId))
      .executeTakeFirst();
    const access = emoji && (await sphereAccess(db, emoji.sphere_id, userId));
    if (!access) throw notFound();
    if (permission) requirePermission(access, permission);
    return emoji;
  },
});

export interface MemberAccess extends SphereAccess {
  user: Account;
  /** Missing when the user is not in the sphere. */
  member: RowOf<'members'> | undefined;
  isSelf: boolean;
}

/** For `/spheres/:sphere/members/:user`. `others` is what it takes to act on someone else. */
export const onMember = (others?: {
  anyOf: Permission[];
  refusal?: () => Error;
}): Guard<MemberAccess> => ({
  needs: others ? `${others.anyOf.join(' or ')}, unless it is oneself` : '',
  async check(db, userId, path) {
    const access = await seesSphere.check(db, userId, path);
    const user = await findUser(db, `${path.user ?? ''}`, userId);
    const isSelf = user.id === userId;
    if (
      others &&
      !isSelf &&
      !others.anyOf.some((name) => hasPermission(access.permissions, name))
    ) {
      throw (
        others.refusal?.() ?? forbidden(`This needs the ${others.anyOf.join(' or ')} permission`)
      );
    }
    const member = await db
      .selectFrom('members')
      .selectAll()
      .where('sphere_id', '=', access.sphere.id)
      .where('user_id', '=', user.id)
      .executeTakeFirst();
    return { ...access, user, member, isSelf };
  },
});
