import { loadPublicUsers } from '@eludris/chat';
import { countRows, type Queries } from '@eludris/db';
import { Ban, IdSchema, Maybe, notFound, Text, type Id } from '@eludris/todel';
import Type from 'typebox';
import { findUser, inSphere, onMember, read, write } from '../access';
import { audit } from '../audit/audit';
import { PageSize } from '../fields';
import { requireRoom } from '../limits';
import { removeMember } from '../spheres/membership';

const MAX_TIMEOUT_SECONDS = 28 * 86_400;

async function loadBans(db: Queries, sphere_id: Id, after: Id, limit: number): Promise<Ban[]> {
  const rows = await db
    .selectFrom('bans')
    .selectAll()
    .where('sphere_id', '=', sphere_id)
    .where('user_id', '>', after)
    .orderBy('user_id')
    .limit(limit)
    .execute();
  const users = await loadPublicUsers(
    db,
    rows.map(({ user_id }) => user_id),
  );
  return rows.flatMap(({ user_id, reason }) => {
    const user = users.get(user_id);
    return user ? { user, sphere_id, reason } : [];
  });
}

export const getBans = read({
  method: 'GET',
  path: '/spheres/:sphere/bans',
  summary: 'List bans, in the order of user IDs.',
  bucket: 'get_moderation',
  guard: inSphere('BanMembers'),
  query: Type.Object({ after: Type.Optional(IdSchema), limit: PageSize(200, 100) }),
  response: { status: 200, schema: Type.Array(Ban) },
  handler: ({ db }, { access, query }) =>
    loadBans(db, access.sphere.id, query.after ?? -1, query.limit ?? 100),
});

export const getBan = read({
  method: 'GET',
  path: '/spheres/:sphere/bans/:user',
  summary: "Look up one user's ban.",
  bucket: 'get_moderation',
  guard: inSphere('BanMembers'),
  response: { status: 200, schema: Ban },
  async handler({ db }, { userId, access, params }) {
    const { id } = await findUser(db, params.user, userId);
    const [ban] = await loadBans(db, access.sphere.id, id - 1, 1);
    if (ban?.user.id !== id) throw notFound();
    return ban;
  },
});

export const banUser = write({
  method: 'PUT',
  path: '/spheres/:sphere/bans/:user',
  summary: 'Remove a user from a sphere and keep them out.',
  bucket: 'moderate',
  guard: onMember({ anyOf: ['BanMembers'], self: 'never' }),
  body: Type.Object({ reason: Maybe(Text(1, 512)) }),
  response: { status: 204 },
  async handler(work, { access, body: { reason = null } }) {
    const key = { sphere_id: access.sphere.id, user_id: access.user.id };
    requireRoom('bans', await countRows(work.db, 'bans', { sphere_id: key.sphere_id }));
    await work.db
      .replaceInto('bans')
      .values({ ...key, reason })
      .execute();
    work.emit({ to: [key.sphere_id] }, { op: 'BAN_CREATE', d: key });
    if (access.target) await removeMember(work, key.sphere_id, key.user_id);
    await audit(work, access, 'MEMBER_BAN', { target_id: key.user_id, note: reason });
  },
});

export const unbanUser = write({
  method: 'DELETE',
  path: '/spheres/:sphere/bans/:user',
  summary: 'Lift a ban.',
  bucket: 'moderate',
  guard: onMember({ anyOf: ['BanMembers'], self: 'never' }),
  response: { status: 204 },
  async handler(work, { access }) {
    const key = { sphere_id: access.sphere.id, user_id: access.user.id };
    const { numDeletedRows } = await work.db
      .deleteFrom('bans')
      .where((eb) => eb.and(key))
      .executeTakeFirstOrThrow();
    if (numDeletedRows === 0n) throw notFound();
    work.emit({ to: [key.sphere_id] }, { op: 'BAN_DELETE', d: key });
    await audit(work, access, 'MEMBER_UNBAN', { target_id: key.user_id });
  },
});

export const timeOutMember = write({
  method: 'PUT',
  path: '/spheres/:sphere/members/:user/timeout',
  summary: 'Let a member only read for a while. 0 seconds ends a timeout.',
  bucket: 'moderate',
  guard: onMember({ anyOf: ['TimeoutMembers'], self: 'never' }),
  body: Type.Object({
    seconds: Type.Integer({ minimum: 0, maximum: MAX_TIMEOUT_SECONDS, examples: [600] }),
  }),
  response: { status: 204 },
  async handler(work, { access, body: { seconds } }) {
    if (!access.target) throw notFound();
    const key = { sphere_id: access.sphere.id, user_id: access.user.id };
    const timeout_until = seconds === 0 ? null : Date.now() + seconds * 1000;
    if (timeout_until)
      await work.db
        .replaceInto('timeouts')
        .values({ ...key, timeout_until })
        .execute();
    else
      await work.db
        .deleteFrom('timeouts')
        .where((eb) => eb.and(key))
        .execute();
    work.emit(
      { to: [key.sphere_id] },
      { op: 'SPHERE_MEMBER_UPDATE', d: { ...key, data: { timeout_until } } },
    );
    await audit(work, access, 'MEMBER_TIMEOUT', { target_id: key.user_id, note: `${seconds} s` });
  },
});
