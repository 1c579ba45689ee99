import { presentRole, presentSphereChannel } from '@eludris/chat';
import { updateEach, type Queries, type RowOf, type Work } from '@eludris/db';
import {
  invalid,
  notFound,
  PermissionRule,
  Role,
  RoleCreate,
  RoleEdit,
  SphereChannel,
  type GatewayEvent,
  type Id,
  type Override,
} from '@eludris/todel';
import {
  audienceIn,
  changingMembers,
  changingPermissions,
  inSphere,
  managesChannel,
  onMember,
  requireMayAssign,
  requireMayCreateRole,
  requireMayEditRole,
  requireMayOverride,
  withRole,
  write,
  type MemberAccess,
} from '../access';
import { audit } from '../audit/audit';
import { changesIn } from '../fields';
import { requireRoom } from '../limits';

/** A channel's overrides with one role's rule replaced. A rule that says nothing is dropped. */
function overridesWith(channel: RowOf<'channels'>, override: Override): Override[] | null {
  const others =
    presentSphereChannel(channel).overrides?.filter(
      ({ role_id }) => role_id !== override.role_id,
    ) ?? [];
  const all = override.allow === 0 && override.deny === 0 ? others : [...others, override];
  return all.length === 0 ? null : all;
}

function saveOverride(
  db: Queries,
  channels: RowOf<'channels'>[],
  override: Override,
): Promise<void> {
  const changes = channels.flatMap((channel): [Id, string | null][] => {
    const overrides = overridesWith(channel, override);
    const json = overrides && JSON.stringify(overrides);
    return json === channel.overrides ? [] : [[channel.id, json]];
  });
  return updateEach(db, 'channels', 'overrides', changes);
}

const changesPermissions = ({ rank, allow, deny }: RoleEdit): boolean =>
  [rank, allow, deny].some((value) => typeof value === 'number');

export const createRole = write({
  method: 'POST',
  path: '/spheres/:sphere/roles',
  summary: 'Add a role, in the lowest rank.',
  bucket: 'manage_roles',
  guard: inSphere('ManageRole'),
  body: RoleCreate,
  response: { status: 200, schema: Role },
  async handler(work, { access, body: { name, colour = null, allow, deny } }) {
    const sphere_id = access.sphere.id;
    const rule = { allow: allow ?? 0, deny: deny ?? 0 };
    requireMayCreateRole(access, rule);
    const ranks = access.sphere.roles.map(({ rank }) => rank);
    requireRoom('roles', ranks.length);

    const row = {
      id: work.newId(),
      sphere_id,
      name,
      colour,
      rank: Math.max(-1, ...ranks) + 1,
      ...rule,
      deleted_at: null,
    };
    await work.db.insertInto('roles').values(row).execute();
    work.emit({ to: [sphere_id] }, { op: 'ROLE_CREATE', d: { sphere_id, role: presentRole(row) } });
    await audit(work, access, 'ROLE_CREATE', { target_id: row.id, note: name });
    return presentRole(row);
  },
});

export const editRole = write({
  method: 'PATCH',
  path: '/spheres/:sphere/roles/:roleId',
  summary: 'Change a role or its rank.',
  bucket: 'manage_roles',
  guard: withRole(inSphere('ManageRole')),
  body: RoleEdit,
  response: { status: 200, schema: Role },
  changesPermissions,
  handler(work, { access, survey, body }) {
    const changes = changesIn(RoleEdit, body, ['name', 'rank', 'allow', 'deny']);
    const role = presentRole({ ...access.role, ...changes });
    const { id, sphere_id } = role;
    requireMayEditRole(access, role);
    const save = async () => {
      await work.db.updateTable('roles').set(changes).where('id', '=', id).execute();
      work.emit({ to: [sphere_id] }, { op: 'ROLE_UPDATE', d: { sphere_id, role } });
      await audit(work, access, 'ROLE_UPDATE', { target_id: id, note: role.name });
      return role;
    };
    return changesPermissions(body) ? changingPermissions(work, { access, survey }, save) : save();
  },
});

export const deleteRole = write({
  method: 'DELETE',
  path: '/spheres/:sphere/roles/:roleId',
  summary: 'Delete a role, and its overrides in all channels.',
  bucket: 'manage_roles',
  guard: withRole(inSphere('ManageRole')),
  response: { status: 204 },
  changesPermissions: () => true,
  handler(work, { access, survey }) {
    const { db } = work;
    const { id: role_id, sphere_id, name } = access.role;
    return changingPermissions(work, { access, survey }, async () => {
      await db
        .updateTable('roles')
        .set({ deleted_at: Date.now() })
        .where('id', '=', role_id)
        .execute();
      const channels = await db
        .selectFrom('channels')
        .selectAll()
        .where('sphere_id', '=', sphere_id)
        .where('overrides', 'is not', null)
        .execute();
      await saveOverride(db, channels, { role_id, allow: 0, deny: 0 });
      work.emit({ to: [sphere_id] }, { op: 'ROLE_DELETE', d: { sphere_id, role_id } });
      await audit(work, access, 'ROLE_DELETE', { target_id: role_id, note: name });
    });
  },
});

function setHeld(
  work: Work,
  access: MemberAccess & { role: RowOf<'roles'> },
  isHeld: boolean,
): Promise<void> {
  const { target, role } = access;
  if (!target) throw notFound();
  if (isHeld) requireMayAssign(access);
  const member = { sphere_id: role.sphere_id, user_id: target.user.id };
  const others = target.roles.filter((id) => id !== role.id);
  return changingMembers(
    work,
    { sphere_id: role.sphere_id, userIds: [member.user_id], actor: access.member },
    async () => {
      const row = { ...member, role_id: role.id };
      if (isHeld) await work.db.replaceInto('member_roles').values(row).execute();
      else
        await work.db
          .deleteFrom('member_roles')
          .where((eb) => eb.and(row))
          .execute();
      const roles = isHeld ? [...others, role.id].sort((a, b) => a - b) : others;
      const event: GatewayEvent = { op: 'SPHERE_MEMBER_UPDATE', d: { ...member, data: { roles } } };
      const changed = isHeld === target.roles.includes(role.id) ? [] : [role.id];
      work.emit({ to: [member.user_id], [isHeld ? 'grant' : 'revoke']: changed }, event);
      work.emit({ to: [member.sphere_id], except: member.user_id }, event);
      await audit(work, access, isHeld ? 'ROLE_ASSIGN' : 'ROLE_UNASSIGN', {
        target_id: member.user_id,
        note: role.name,
      });
    },
  );
}

const assignment = {
  path: '/spheres/:sphere/members/:user/roles/:roleId',
  bucket: 'manage_roles',
  guard: withRole(onMember({ anyOf: ['AssignRoles'], self: 'permitted' })),
  response: { status: 204 },
} as const;

export const assignRole = write({
  ...assignment,
  method: 'PUT',
  summary: 'Give a member a role.',
  handler: (work, { access }) => setHeld(work, access, true),
});

export const unassignRole = write({
  ...assignment,
  method: 'DELETE',
  summary: 'Take a role from a member.',
  handler: (work, { access }) => setHeld(work, access, false),
});

export const setChannelPermissions = write({
  method: 'PUT',
  path: '/channels/:channelId/permissions/:role',
  summary:
    'Override permissions in a channel, for a role ID or for `default`. Two zeros remove the override.',
  bucket: 'manage_roles',
  guard: managesChannel('ManagePermissions'),
  body: PermissionRule,
  response: { status: 200, schema: SphereChannel },
  changesPermissions: () => true,
  handler(work, { access, survey, params, body: { allow, deny } }) {
    const {
      channel,
      sphere: { id: sphere_id },
    } = access;
    if (!/^(default|\d{1,15})$/.test(params.role))
      throw invalid('role', 'role must be an ID, or "default"');
    const role_id = params.role === 'default' ? params.role : Number(params.role);
    requireMayOverride(access, { role_id, allow, deny });

    return changingPermissions(work, { access, survey }, async () => {
      const overrides = overridesWith(channel, { role_id, allow, deny });
      await saveOverride(work.db, [channel], { role_id, allow, deny });
      work.emit(audienceIn(access), {
        op: 'SPHERE_CHANNEL_UPDATE',
        d: { sphere_id, channel_id: channel.id, data: { overrides } },
      });
      await audit(work, access, 'CHANNEL_PERMISSIONS', {
        channel_id: channel.id,
        target_id: role_id === 'default' ? undefined : role_id,
      });
      return { ...presentSphereChannel(channel), overrides: overrides ?? undefined };
    });
  },
});
