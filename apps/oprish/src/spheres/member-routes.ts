import { presentMember, privateUser, publicUser } from '@eludris/chat';
import type { RowOf } from '@eludris/db';
import { forbidden, invalid, Member, MemberEdit, notFound, unauthorized } from '@eludris/todel';
import { read, write } from '../access/guarded-route';
import { onMember, type MemberAccess } from '../access/guards';
import { changesIn, requireFile } from '../fields';
import { removeMember } from './membership';

const PATH = '/spheres/:sphere/members/:user';

function present(
  { member, user, isSelf }: MemberAccess,
  changes?: Partial<RowOf<'members'>>,
): Member {
  if (!member) throw notFound();
  return presentMember({ ...member, ...changes }, isSelf ? privateUser(user) : publicUser(user));
}

export const getMember = read({
  method: 'GET',
  path: PATH,
  summary: 'Look a member up.',
  auth: 'optional',
  bucket: 'get_member',
  guard: onMember(),
  response: { status: 200, schema: Member },
  handler: (_tools, { access }) => present(access),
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
  async handler({ db, emit }, { access, body }) {
    if (!access.member) throw notFound();
    const data = changesIn(MemberEdit, body);
    const { nickname, ...personal } = data;
    if (!access.isSelf && Object.values(personal).some((value) => value !== null)) {
      throw invalid('body', "Of someone else's profile, all but the nickname can only be cleared");
    }
    await requireFile(db, 'server_avatar', data.sphere_avatar, 'member-avatars');
    await requireFile(db, 'server_banner', data.sphere_banner, 'member-banners');

    const key = { sphere_id: access.sphere.id, user_id: access.user.id };
    await db
      .updateTable('members')
      .set(data)
      .where((eb) => eb.and(key))
      .execute();
    emit({ to: [key.sphere_id] }, { op: 'SPHERE_MEMBER_UPDATE', d: { ...key, data } });
    return present(access, data);
  },
});

export const deleteMember = write({
  method: 'DELETE',
  path: PATH,
  summary: 'Leave a sphere, or kick someone from it.',
  bucket: 'join_sphere',
  guard: onMember({ anyOf: ['KickMembers'], refusal: unauthorized }),
  response: { status: 204 },
  async handler(work, { access: { sphere, member } }) {
    if (!member) throw invalid('sphere', 'That user is not in this sphere');
    if (member.user_id === sphere.owner_id)
      throw forbidden('The owner cannot leave without handing the sphere over');
    await removeMember(work, sphere.id, member.user_id);
  },
});
