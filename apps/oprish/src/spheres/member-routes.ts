import { loadMembers, privateUser } from '@eludris/chat';
import { IdSchema, invalid, Member, MemberEdit, notFound } from '@eludris/todel';
import Type from 'typebox';
import {
  onMember,
  read,
  requireMayEditMember,
  requireRemovable,
  seesSphere,
  write,
  type MemberAccess,
} from '../access';
import { audit } from '../audit/audit';
import { dropWebhooksBy } from '../channels/webhook-removal';
import { changesIn, PageSize } from '../fields';
import { requireFile } from '../files/fields';
import { portraitsChanged } from '../files/portraits';
import { expel, removeMember } from './membership';

const PATH = '/spheres/:sphere/members/:user';

function present({ user, isSelf }: MemberAccess, member: Member | undefined): Member {
  if (!member) throw notFound();
  return isSelf ? { ...member, user: privateUser(user) } : member;
}

export const getMembers = read({
  method: 'GET',
  path: '/spheres/:sphere/members',
  summary: 'List members, in the order of user IDs.',
  auth: 'optional',
  bucket: 'get_members',
  guard: seesSphere,
  query: Type.Object({ after: Type.Optional(IdSchema), limit: PageSize(1000, 100) }),
  response: { status: 200, schema: Type.Array(Member) },
  handler: ({ db }, { access, query: { after = 0, limit = 100 } }) =>
    loadMembers(db, [access.sphere.id], { after, limit }),
});

export const getMember = read({
  method: 'GET',
  path: PATH,
  summary: 'Look a member up.',
  auth: 'optional',
  bucket: 'get_member',
  guard: onMember(),
  response: { status: 200, schema: Member },
  handler: (_tools, { access }) => present(access, access.target),
});

export const editMember = write({
  method: 'PATCH',
  path: PATH,
  summary:
    "Change how a member appears. Of someone else's, all but the nickname can only be cleared.",
  bucket: 'edit_member',
  guard: onMember({ anyOf: ['ManageNicknames', 'RemoveAvatars'] }),
  body: MemberEdit,
  response: { status: 200, schema: Member },
  async handler(work, { userId, access, body }) {
    const { db } = work;
    if (!access.target) throw notFound();
    const data = changesIn(MemberEdit, body);
    requireMayEditMember(access, data);
    await requireFile(db, userId, 'server_avatar', data.sphere_avatar, 'member-avatars');
    await requireFile(db, userId, 'server_banner', data.sphere_banner, 'member-banners');

    const key = { sphere_id: access.sphere.id, user_id: access.user.id };
    await db
      .updateTable('members')
      .set(data)
      .where((eb) => eb.and(key))
      .execute();
    await portraitsChanged(
      db,
      key.user_id,
      [access.target, data].flatMap((profile) => [profile.sphere_avatar, profile.sphere_banner]),
    );
    work.emit({ to: [key.sphere_id] }, { op: 'SPHERE_MEMBER_UPDATE', d: { ...key, data } });
    if (!access.isSelf) await audit(work, access, 'MEMBER_UPDATE', { target_id: key.user_id });
    return present(access, (await loadMembers(db, [key.sphere_id], { userIds: [key.user_id] }))[0]);
  },
});

export const deleteMember = write({
  method: 'DELETE',
  path: PATH,
  summary: 'Leave a sphere, or kick someone from it, with their bots and webhooks.',
  bucket: 'leave_sphere',
  guard: onMember({ anyOf: ['KickMembers'], refusesWith401: true }),
  response: { status: 204 },
  async handler(work, { access }) {
    const { sphere, user } = access;
    if (!access.target) throw invalid('sphere', 'That user is not in this sphere');
    requireRemovable(access);
    if (access.isSelf) return removeMember(work, sphere.id, user.id);
    await dropWebhooksBy(work, await expel(work, sphere, user.id), { sphereId: sphere.id });
    await audit(work, access, 'MEMBER_KICK', { target_id: user.id });
  },
});
