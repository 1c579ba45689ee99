import { forumOf, loadSpheres, presentBareSphere, privateUser, spheresOf } from '@eludris/chat';
import { countRows, toFlag } from '@eludris/db';
import { releaseFiles } from '@eludris/files';
import { IdSchema, invalid, Sphere, SphereCreate, SphereEdit } from '@eludris/todel';
import { sql } from 'kysely';
import Type from 'typebox';
import {
  anyone,
  changingPermissions,
  inSphere,
  ownAccount,
  ownsSphere,
  read,
  requireMayEditSphere,
  requireMayOwnSphere,
  seesSphere,
  write,
} from '../access';
import { audit } from '../audit/audit';
import { changesIn, PageSize } from '../fields';
import { requireFile } from '../files/fields';
import { requireRoom } from '../limits';
import { completed, MembersQuery, withMemberLists } from './member-lists';
import { join, loadSphere } from './membership';
import { createSphere, deleteSphere, handOver, searchTextOf } from './spheres';

export const postSphere = write({
  method: 'POST',
  path: '/spheres',
  summary: 'Found a sphere.',
  bucket: 'create_sphere',
  guard: anyone,
  body: SphereCreate,
  response: { status: 200, schema: Sphere },
  async handler(work, { userId, body }) {
    const user = privateUser(await ownAccount(work.db, userId));
    const sphere = await createSphere(work, userId, body);
    return { ...sphere, members: sphere.members.map((member) => ({ ...member, user })) };
  },
});

export const getSpheres = read({
  method: 'GET',
  path: '/spheres',
  summary: 'List the spheres that you are in.',
  bucket: 'get_spheres',
  guard: anyone,
  query: MembersQuery,
  response: { status: 200, schema: Type.Array(Sphere) },
  async handler(tools, { userId, query }) {
    const lazyMembers = query.members === 'lazy';
    const spheres = await loadSpheres(tools.db, await spheresOf(tools.db, userId), {
      userId,
      lazyMembers,
    });
    return lazyMembers ? spheres : completed(tools, spheres);
  },
});

export const discoverSpheres = read({
  method: 'GET',
  path: '/discover',
  summary:
    'List or search public spheres: the verified ones first, and then by size. Their lists are empty.',
  auth: 'optional',
  bucket: 'discover_spheres',
  guard: anyone,
  query: Type.Object({
    query: Type.Optional(
      Type.String({ maxLength: 100, description: 'Part of a slug, a name or a description.' }),
    ),
    offset: Type.Optional(Type.Integer({ minimum: 0, maximum: 10_000 })),
    limit: PageSize(100, 50),
  }),
  response: { status: 200, schema: Type.Array(Sphere) },
  async handler({ db }, { query: { query = '', offset = 0, limit = 50 } }) {
    const rows = await db
      .selectFrom('spheres')
      .selectAll()
      .where('private', '=', 0)
      .where(sql`instr(coalesce(search_text, slug), ${query.trim().toLowerCase()})`, '>', 0)
      .orderBy(sql`namespace is null`)
      .orderBy('member_count', 'desc')
      .orderBy('id')
      .limit(limit)
      .offset(offset)
      .execute();
    return rows.map(presentBareSphere);
  },
});

export const getSphere = read({
  method: 'GET',
  path: '/spheres/:sphere',
  summary: 'Look a sphere up by ID or slug.',
  auth: 'optional',
  bucket: 'get_sphere',
  guard: seesSphere,
  query: MembersQuery,
  response: { status: 200, schema: Sphere },
  async handler(tools, { userId, access, query }) {
    const lazyMembers = query.members === 'lazy';
    const sphere = await loadSphere(tools.db, access.sphere, { userId, lazyMembers });
    return lazyMembers ? sphere : completed(tools, sphere);
  },
});

export const editSphere = write({
  method: 'PATCH',
  path: '/spheres/:sphere',
  summary:
    'Change a sphere. `default_permissions` takes ManagePermissions. The lists in the reply are empty.',
  bucket: 'edit_channel',
  guard: inSphere('ManageServer', 'ManagePermissions'),
  body: SphereEdit,
  response: { status: 200, schema: Sphere },
  changesPermissions: (body) => typeof body.default_permissions === 'number',
  async handler(work, { userId, access, survey, body }) {
    const { sphere } = access;
    const data = changesIn(SphereEdit, body, [
      'type',
      'private',
      'default_permissions',
      'refuses_visitors',
    ]);
    requireMayEditSphere(access, data);
    if (data.type && data.type !== 'HYBRID')
      throw invalid('type', 'A sphere can only become HYBRID');
    if (data.private && sphere.namespace !== null)
      throw invalid('private', 'A verified sphere stays public. Give up its verification first');
    if (data.private === false && sphere.encrypted)
      throw invalid('private', 'An encrypted sphere stays private');
    if (data.type && sphere.type === 'CHAT')
      await work.db.insertInto('channels').values(forumOf(sphere.id)).execute();
    await requireFile(work.db, userId, 'icon', data.icon, 'sphere-icons');
    // The protocol reports a bad banner under this name too.
    await requireFile(work.db, userId, 'icon', data.banner, 'sphere-banners');

    const flags = {
      private: toFlag(data.private ?? sphere.private === 1),
      refuses_visitors: toFlag(data.refuses_visitors ?? sphere.refuses_visitors === 1),
    };
    const edited = { ...sphere, ...data, ...flags };
    const save = async () => {
      await work.db
        .updateTable('spheres')
        .set({ ...data, ...flags, search_text: searchTextOf(edited) })
        .where('id', '=', sphere.id)
        .execute();
      await releaseFiles(work.db, [sphere.icon, sphere.banner]);
      work.emit(
        { to: [sphere.id] },
        { op: 'SPHERE_UPDATE', d: { sphere_id: sphere.id, data: { type: null, ...data } } },
      );
      await audit(work, access, 'SPHERE_UPDATE', { note: Object.keys(data).join(', ') });
      return presentBareSphere(edited);
    };
    if (data.default_permissions === undefined) return save();
    return changingPermissions(work, { access, survey }, save);
  },
});

export const joinSphere = write({
  method: 'GET',
  path: '/spheres/:sphere/join',
  summary: 'Join a public sphere. The reply shows it without you.',
  bucket: 'join_sphere',
  guard: seesSphere,
  query: MembersQuery,
  response: { status: 200, schema: Sphere },
  async handler(work, { userId, access, query }) {
    const { sphere, joinId } = await join(work, access, userId);
    const before = { ...sphere, member_count: access.sphere.member_count, members: [] };
    if (query.members === 'lazy') return before;
    return (db) => withMemberLists({ ...work, db }, before, [before], { upTo: joinId - 1 });
  },
});

export const handOverSphere = write({
  method: 'PUT',
  path: '/spheres/:sphere/owner',
  summary: 'Hand a sphere over to one of its members.',
  bucket: 'manage_sphere',
  guard: ownsSphere,
  body: Type.Object({ user_id: IdSchema }),
  response: { status: 204 },
  async handler(work, { access, body: { user_id } }) {
    if ((await countRows(work.db, 'members', { sphere_id: access.sphere.id, user_id })) === 0) {
      throw invalid('user_id', 'That user is not in this sphere');
    }
    await requireMayOwnSphere(work.db, user_id);
    requireRoom('ownedSpheres', await countRows(work.db, 'spheres', { owner_id: user_id }));
    await handOver(work, access.sphere, user_id);
    await audit(work, access, 'OWNER_CHANGE', { target_id: user_id });
  },
});

export const removeSphere = write({
  method: 'DELETE',
  path: '/spheres/:sphere',
  summary: 'Delete a sphere with all that is in it.',
  bucket: 'manage_sphere',
  guard: ownsSphere,
  response: { status: 204 },
  handler: (work, { access }) => deleteSphere(work, access.sphere),
});
