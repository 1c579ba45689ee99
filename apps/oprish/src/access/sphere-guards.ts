import {
  isHidden,
  isId,
  loadMembers,
  presentEmoji,
  sphereAccess,
  standingIn,
  type Account,
  type SphereAccess,
} from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import {
  forbidden,
  hasPermission,
  invalid,
  notFound,
  SYSTEM_USER_ID,
  unauthorized,
  type Emoji,
  type Id,
  type Member,
  type Permission,
} from '@eludris/todel';
import type { Guard, PathValues } from './guarded-route';
import { requireOutranks, requirePermission } from './rules';
import { findUser } from './named-users';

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

/** Any one of the permissions will do. With none, the handler's own guard decides. */
export const inSphere = (...anyOf: Permission[]): Guard<SphereAccess> => ({
  needs: anyOf.join(' or '),
  async check(db, userId, path) {
    const access = await standingIn(db, sphereIn(path), userId);
    // The protocol has these routes tell a wrong ID from a wrong slug.
    if (!access && isId(sphereIn(path))) throw invalid('sphere', 'There is no such sphere');
    if (!access || isHidden(access)) throw notFound();
    if (anyOf.length > 0) requirePermission(access, ...anyOf);
    return access;
  },
});

export const isInSphere: Guard<SphereAccess> = {
  needs: 'being a member',
  async check(db, userId, path) {
    const access = await seesSphere.check(db, userId, path);
    if (!access.isMember) throw forbidden("Only the sphere's members may do this");
    return access;
  },
};

export const ownsSphere: Guard<SphereAccess> = {
  needs: 'being the owner',
  async check(db, userId, path) {
    const access = await seesSphere.check(db, userId, path);
    if (access.sphere.owner_id !== userId) throw forbidden("Only the sphere's owner may do this");
    return access;
  },
};

/** A role that is this sphere's, and below the caller. */
export function findRole(access: SphereAccess, id: Id): RowOf<'roles'> {
  const role = access.sphere.roles.find((each) => each.id === id);
  if (!role) throw notFound();
  requireOutranks(access, role);
  return role;
}

/** Adds the `:roleId` of the path. */
export const withRole = <Access extends SphereAccess>(
  guard: Guard<Access>,
): Guard<Access & { role: RowOf<'roles'> }> => ({
  needs: `${guard.needs}, and a rank above the role`,
  async check(db, userId, path) {
    const access = await guard.check(db, userId, path);
    return { ...access, role: findRole(access, Number(path.roleId)) };
  },
});

export interface MemberAccess extends SphereAccess {
  user: Account;
  /** Missing when the user is not in the sphere. */
  target: Member | undefined;
  isSelf: boolean;
}

interface MemberRule {
  /** What it takes to act on someone else, besides a higher rank. Without it, anyone may look. */
  anyOf?: Permission[];
  /** Whether one may do it to oneself freely, with the permission, or not at all. */
  self?: 'free' | 'permitted' | 'never';
  /** The protocol refuses some callers as if they had no token. */
  refusesWith401?: boolean;
}

/** For paths with `:sphere` and `:user`. */
export const onMember = ({
  anyOf,
  self = 'free',
  refusesWith401,
}: MemberRule = {}): Guard<MemberAccess> => ({
  needs: anyOf
    ? `${anyOf.join(' or ')} and a higher rank${self === 'free' ? ', unless it is oneself' : ''}`
    : '',
  async check(db, userId, path) {
    const access = await seesSphere.check(db, userId, path);
    const user = await findUser(db, `${path.user ?? ''}`, userId);
    const isSelf = user.id === userId;
    const [target] = await loadMembers(db, [access.sphere.id], { userIds: [user.id] });
    if (anyOf && !(isSelf && self === 'free')) {
      if (refusesWith401 && !anyOf.some((name) => hasPermission(access.permissions, name)))
        throw unauthorized();
      requirePermission(access, ...anyOf);
      const theirs =
        target &&
        !(isSelf && self === 'permitted') &&
        (await standingIn(db, access.sphere.id, user.id));
      if (theirs) requireOutranks(access, theirs);
    }
    return { ...access, user, target, isSelf };
  },
});

export const onEmoji = (permission?: Permission): Guard<SphereAccess & { emoji: Emoji }> => ({
  needs: permission ?? '',
  async check(db, userId, path) {
    const emoji = await db
      .selectFrom('emojis')
      .selectAll()
      .where('id', '=', Number(path.emojiId))
      .where('deleted_at', 'is', null)
      .executeTakeFirst();
    const access = emoji && (await sphereAccess(db, emoji.sphere_id, userId));
    if (!access) throw notFound();
    if (permission) requirePermission(access, permission);
    return { ...access, emoji: presentEmoji(emoji) };
  },
});

export type InviteAccess = SphereAccess & { invite: RowOf<'invites'> };

export async function findInvite(
  db: Queries,
  typed: string,
  userId: Id | undefined,
): Promise<InviteAccess | undefined> {
  const invite = await db
    .selectFrom('invites')
    .selectAll()
    .where('code', '=', typed.trim().toLowerCase())
    .executeTakeFirst();
  if (!invite || (invite.expires_at ?? Infinity) <= Date.now()) return undefined;
  const access = await standingIn(db, invite.sphere_id, userId);
  return access && { ...access, invite };
}

/** A verified sphere's namespace is an invite that nobody made, and that never ends. */
async function findNamespace(
  db: Queries,
  typed: string,
  userId: Id | undefined,
): Promise<InviteAccess | undefined> {
  const code = typed.trim().toLowerCase();
  const sphere = await db
    .selectFrom('spheres')
    .select('id')
    .where('namespace', '=', code)
    .executeTakeFirst();
  const access = sphere && (await standingIn(db, sphere.id, userId));
  const lasting = { code, creator_id: SYSTEM_USER_ID, uses_left: null, expires_at: null };
  return access && { ...access, invite: { ...lasting, sphere_id: access.sphere.id } };
}

/** Whoever has a live code may see its sphere, private or not. */
export const holdsInvite: Guard<InviteAccess> = {
  needs: '',
  async check(db, userId, path) {
    const code = `${path.code ?? ''}`;
    const access = (await findInvite(db, code, userId)) ?? (await findNamespace(db, code, userId));
    if (!access) throw notFound();
    return access;
  },
};

/** Someone who took an invite's last use may open its link again, to enter an encrypted roster. */
export const holdsOrUsedInvite: Guard<SphereAccess> = {
  needs: '',
  async check(db, userId, path) {
    const use = await db
      .selectFrom('invite_uses')
      .select('sphere_id')
      .where(
        'sphere_id',
        'in',
        db
          .selectFrom('members')
          .select('sphere_id')
          .where('user_id', '=', userId ?? -1),
      )
      .where('user_id', '=', userId ?? -1)
      .where('code', '=', `${path.code ?? ''}`.trim().toLowerCase())
      .executeTakeFirst();
    const access = use && (await standingIn(db, use.sphere_id, userId));
    return access ?? holdsInvite.check(db, userId, path);
  },
};
