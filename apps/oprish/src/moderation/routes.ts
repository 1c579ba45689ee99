import { loadPublicUsers } from '@eludris/chat';
import { countRows, type Queries } from '@eludris/db';
import { Ban, IdSchema, Maybe, notFound, Text, Timeout, type Id } from '@eludris/todel';
import Type from 'typebox';
import { findUser, inSphere, onMember, read, requireMaySeeTimeout, write } from '../access';
import { audit } from '../audit/audit';
import { PageSize } from '../fields';
import { requireRoom } from '../limits';
import { expel } from '../spheres/membership';
import { applyTimeout, findTimeout } from '../spheres/timeouts';
import { startPurges } from './purges';

const MAX_TIMEOUT_SECONDS = 28 * 86_400;
const MAX_PURGE_SECONDS = 7 * 86_400;

const Reason = Maybe(Text(1, 512));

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
  summary: 'Remove a user and their bots from a sphere, and keep them out.',
  bucket: 'moderate',
  guard: onMember({ anyOf: ['BanMembers'], self: 'never' }),
  body: Type.Object({
    reason: Reason,
    delete_message_seconds: Maybe(
      Type.Integer({
        minimum: 0,
        maximum: MAX_PURGE_SECONDS,
        description: 'Also removes what they and their bots have said here for this long.',
      }),
    ),
  }),
  response: { status: 204 },
  async handler(work, { access, body: { reason = null, delete_message_seconds: seconds } }) {
    const key = { sphere_id: access.sphere.id, user_id: access.user.id };
    requireRoom('bans', await countRows(work.db, 'bans', { sphere_id: key.sphere_id }));
    await work.db
      .replaceInto('bans')
      .values({ ...key, reason })
      .execute();
    work.emit({ to: [key.sphere_id] }, { op: 'BAN_CREATE', d: key });
    const userIds = await expel(work, access.sphere, key.user_id);
    if (seconds) await startPurges(work, work.database.engine, { ...key, userIds, seconds });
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

export const getTimeout = read({
  method: 'GET',
  path: '/spheres/:sphere/members/:user/timeout',
  summary: "Look up your own timeout, or with TimeoutMembers anyone's.",
  bucket: 'get_moderation',
  guard: onMember(),
  response: { status: 200, schema: Timeout },
  async handler({ db }, { access }) {
    requireMaySeeTimeout(access);
    const timeout = await findTimeout(db, access.sphere.id, access.user.id);
    if (!timeout) throw notFound();
    return timeout;
  },
});

export const timeOutMember = write({
  method: 'PUT',
  path: '/spheres/:sphere/members/:user/timeout',
  summary: 'Let a member and their bots only read for a while. 0 seconds ends a timeout.',
  bucket: 'moderate',
  guard: onMember({ anyOf: ['TimeoutMembers'], self: 'never' }),
  body: Type.Object({
    seconds: Type.Integer({ minimum: 0, maximum: MAX_TIMEOUT_SECONDS, examples: [600] }),
    reason: Reason,
  }),
  response: { status: 204 },
  async handler(work, { access, body: { seconds, reason = null } }) {
    if (!access.target) throw notFound();
    const timeout =
      seconds > 0 ? { timeout_until: Date.now() + seconds * 1000, reason } : undefined;
    await applyTimeout(work, access.sphere.id, access.user.id, timeout);
    await audit(work, access, 'MEMBER_TIMEOUT', {
      target_id: access.user.id,
      note: reason ? `${seconds} s: ${reason}` : `${seconds} s`,
    });
  },
});
