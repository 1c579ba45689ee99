import { randomBytes } from 'node:crypto';
import { presentBareSphere } from '@eludris/chat';
import { countRows } from '@eludris/db';
import { Invite, Maybe, Sphere } from '@eludris/todel';
import Type from 'typebox';
import {
  holdsInvite,
  holdsOrUsedInvite,
  inSphere,
  read,
  requireMayRevoke,
  seesAllInvites,
  write,
} from '../access';
import { audit } from '../audit/audit';
import { requireRoom } from '../limits';
import { endInvites } from './invite-uses';
import { MembersQuery, withMemberLists } from './member-lists';
import { joinByInvite } from './membership';

export const createInvite = write({
  method: 'POST',
  path: '/spheres/:sphere/invites',
  summary: 'Make an invite code. It dies when you leave the sphere.',
  bucket: 'create_invite',
  guard: inSphere('InviteOthers'),
  body: Type.Object({
    max_uses: Maybe(Type.Integer({ minimum: 1, maximum: 1_000_000 })),
    expires_in: Maybe(Type.Integer({ minimum: 1, maximum: 31_536_000, description: 'Seconds.' })),
  }),
  response: { status: 200, schema: Invite },
  async handler(work, { userId: creator_id, access, body: { max_uses = null, expires_in } }) {
    const { db } = work;
    const sphere_id = access.sphere.id;
    await db
      .deleteFrom('invites')
      .where('sphere_id', '=', sphere_id)
      .where('expires_at', '<=', Date.now())
      .execute();
    requireRoom('invites', await countRows(db, 'invites', { sphere_id, creator_id }));
    const expires_at = expires_in ? Date.now() + expires_in * 1000 : null;
    const invite = {
      code: randomBytes(8).toString('hex'),
      sphere_id,
      creator_id,
      uses_left: max_uses,
      expires_at,
    };
    await db.insertInto('invites').values(invite).execute();
    work.emit({ to: [creator_id] }, { op: 'INVITE_CREATE', d: invite });
    await audit(work, access, 'INVITE_CREATE');
    return invite;
  },
});

export const getInvites = read({
  method: 'GET',
  path: '/spheres/:sphere/invites',
  summary: "List your own live invites, or with ManageServer up to 1,000 of everyone's.",
  bucket: 'get_moderation',
  guard: inSphere('InviteOthers', 'ManageServer'),
  response: { status: 200, schema: Type.Array(Invite) },
  handler: ({ db }, { userId, access }) =>
    db
      .selectFrom('invites')
      .selectAll()
      .where('sphere_id', '=', access.sphere.id)
      .where((eb) => eb.or([eb('expires_at', 'is', null), eb('expires_at', '>', Date.now())]))
      .$if(!seesAllInvites(access), (query) => query.where('creator_id', '=', userId))
      .limit(1000)
      .execute(),
});

export const getInvite = read({
  method: 'GET',
  path: '/invites/:code',
  summary: 'See which sphere an invite leads to. Its lists are empty.',
  auth: 'optional',
  bucket: 'get_invite',
  guard: holdsOrUsedInvite,
  response: { status: 200, schema: Sphere },
  handler: (_tools, { access }) => presentBareSphere(access.sphere),
});

export const acceptInvite = write({
  method: 'POST',
  path: '/invites/:code',
  summary: 'Join a sphere with an invite.',
  bucket: 'get_invite',
  guard: holdsInvite,
  query: MembersQuery,
  response: { status: 200, schema: Sphere },
  async handler(work, { userId, access, query }) {
    const { sphere, joinId } = await joinByInvite(work, access, userId);
    if (query.members === 'lazy') return sphere;
    return (db) => withMemberLists({ ...work, db }, sphere, [sphere], { upTo: joinId });
  },
});

export const deleteInvite = write({
  method: 'DELETE',
  path: '/invites/:code',
  summary: "Revoke an invite of your own, or with ManageServer anyone's.",
  bucket: 'moderate',
  guard: holdsInvite,
  response: { status: 204 },
  async handler(work, { userId, access }) {
    const { code, creator_id, sphere_id } = access.invite;
    requireMayRevoke(access, userId);
    await endInvites(work.db, { sphere_id, code });
    work.emit({ to: [creator_id, userId] }, { op: 'INVITE_DELETE', d: { code } });
    await audit(work, access, 'INVITE_DELETE', { target_id: creator_id });
  },
});
