/** Posts take the permissions that messages do, as the sphere has them without any channel's overrides. */
import {
  audienceOf,
  forumOf,
  presentSphereChannel,
  publicUser,
  sphereAccess,
  type ChannelAccess,
  type SphereAccess,
} from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import {
  forbidden,
  hasPermission,
  hasPosts,
  invalid,
  notFound,
  permissionsOf,
  PERMISSIONS,
  readsPosts,
  type Id,
  type Permission,
  type PostEdit,
} from '@eludris/todel';
import { sql, type RawBuilder } from 'kysely';
import { ownAccount } from './account-rules';
import { inChannel } from './channel-guards';
import type { Clearance } from './early-checks';
import type { Guard } from './guarded-route';
import { requirePermission } from './rules';
import { seesSphere } from './sphere-guards';
import { requireNotBanned } from './sphere-rules';

export type ForumAccess = SphereAccess & ChannelAccess;

export interface PostAccess extends ForumAccess {
  post: RowOf<'posts'>;
  /** The comment's where there is one, and else the post's. */
  message: RowOf<'messages'>;
  comment?: RowOf<'comments'>;
}

/** Without a permission it is for reading, which a public sphere lets anyone do who is not banned. */
async function enter(
  db: Queries,
  access: SphereAccess,
  userId: Id | undefined,
  permission?: Permission,
): Promise<ForumAccess> {
  const { sphere, member, isMember } = access;
  if (!isMember) await requireNotBanned(db, sphere.id, userId ?? -1);
  if (!readsPosts(sphere, member))
    throw forbidden('This needs the ViewChannel and ReadMessageHistory permissions');
  const permissions = isMember ? permissionsOf(sphere, member, {}) : 0;
  if (permission && !isMember) throw forbidden('Join the sphere to do this');
  if (permission) requirePermission({ permissions }, permission);
  return { ...access, permissions, channel: forumOf(sphere.id), inSphere: access };
}

const needing = (permission?: Permission): string =>
  permission ?? 'ViewChannel and ReadMessageHistory, which in a public sphere an outsider can have';

export const inForum = (permission?: Permission): Guard<ForumAccess> => ({
  needs: needing(permission),
  async check(db, userId, path) {
    const access = await seesSphere.check(db, userId, path);
    if (!hasPosts(access.sphere))
      throw invalid('sphere', 'A CHAT sphere has no posts. It gets them by becoming HYBRID');
    return enter(db, access, userId, permission);
  },
});

/** For `:postId`, or `:commentId`. */
export const onPost = (permission?: Permission): Guard<PostAccess> => ({
  needs: needing(permission),
  async check(db, userId, path) {
    const id = Number(path.commentId ?? path.postId);
    const byId = <Table extends 'messages' | 'comments' | 'posts'>(table: Table, wanted: Id) =>
      sql<RowOf<Table>>`select * from ${sql.table(table)} where id = ${wanted}`
        .execute(db)
        .then(({ rows }) => rows[0]);
    const comment = path.commentId === undefined ? undefined : await byId('comments', id);
    const post = await byId('posts', path.commentId === undefined ? id : (comment?.post_id ?? -1));
    const access = post && (await sphereAccess(db, post.sphere_id, userId));
    const message = access && (await byId('messages', id));
    if (!message) throw notFound();
    return { ...(await enter(db, access, userId, permission)), post, comment, message };
  },
});

export const isOwn = ({ message, member }: PostAccess): boolean =>
  message.author_id === member.user.id;

export function requireMayRewritePost(access: PostAccess): void {
  requirePermission(access, 'SendMessage');
  if (!isOwn(access)) throw forbidden('Only its author may change what it says');
}

export function requireMayEditPost(
  access: PostAccess,
  { pinned, locked, tag_ids, ...text }: PostEdit,
): void {
  if (Object.keys(text).length > 0) requireMayRewritePost(access);
  if ((pinned ?? locked) !== undefined) requirePermission(access, 'ManageMessages');
  if (tag_ids) requirePermission(access, isOwn(access) ? 'SendMessage' : 'ManageMessages');
}

export function requireMayDeletePost(access: PostAccess): void {
  if (!isOwn(access)) requirePermission(access, 'ManageMessages');
}

export function requireUnlocked({ post, permissions }: PostAccess): void {
  if (post.locked && !hasPermission(permissions, 'ManageMessages'))
    throw forbidden('This post is locked');
}

/** For the code that messages use too. It is made in the turn, and so needs no premises. */
export async function clearanceIn(db: Queries, access: ForumAccess): Promise<Clearance> {
  const author = publicUser(await ownAccount(db, access.member.user.id));
  return {
    ...access,
    author,
    personId: author.owner_id ?? author.id,
    shownChannel: presentSphereChannel(access.channel),
    audience: audienceOf(access.channel, access.sphere),
    closedBy: [],
    premises: [],
  };
}

export async function seesPostsOf(db: Queries, sphereId: Id, userId: Id): Promise<boolean> {
  const access = await sphereAccess(db, sphereId, userId);
  return !!access && readsPosts(access.sphere, access.member);
}

/** For `:channelId`, which may also be the ID of a sphere that has posts. */
export const hasMarkerIn: Guard<ChannelAccess> = {
  needs: 'ViewChannel',
  async check(db, userId, path) {
    const access = await sphereAccess(db, Number(path.channelId), userId);
    return access && hasPosts(access.sphere)
      ? enter(db, access, userId, 'ViewChannel')
      : inChannel('ViewChannel').check(db, userId, path);
  },
};

/** For a post `t` in a sphere that the user is not in. It says in SQL what `enter` does for an outsider. */
export function isOpenToOutsider(userId: Id, personId: Id): RawBuilder<unknown> {
  const bits = PERMISSIONS.ViewChannel + PERMISSIONS.ReadMessageHistory;
  return sql`exists (select 1 from spheres where spheres.id = t.sphere_id and private = 0
      and (default_permissions & ${bits}) = ${bits})
    and not exists (select 1 from members where sphere_id = t.sphere_id and user_id = ${userId})
    and not exists (select 1 from bans where sphere_id = t.sphere_id and user_id in (${userId}, ${personId}))`;
}
