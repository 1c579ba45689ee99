import { loadSpheres, presentBareSphere, privateUser, spheresOf } from '@eludris/chat';
import { invalid, Sphere, SphereCreate, SphereEdit } from '@eludris/todel';
import Type from 'typebox';
import { read, write } from '../access/guarded-route';
import { anyone, inSphere, seesSphere } from '../access/guards';
import { ownAccount } from '../accounts/credentials';
import { changesIn, requireFile } from '../fields';
import { addMember, loadSphere } from './membership';
import { createSphere } from './spheres';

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
  response: { status: 200, schema: Type.Array(Sphere) },
  handler: async ({ db }, { userId }) => loadSpheres(db, await spheresOf(db, userId)),
});

export const getSphere = read({
  method: 'GET',
  path: '/spheres/:sphere',
  summary: 'Look a sphere up by ID or slug.',
  auth: 'optional',
  bucket: 'get_sphere',
  guard: seesSphere,
  response: { status: 200, schema: Sphere },
  handler: ({ db }, { access }) => loadSphere(db, access.sphere),
});

export const editSphere = write({
  method: 'PATCH',
  path: '/spheres/:sphere',
  summary: 'Change a sphere. The lists in the reply are empty.',
  bucket: 'edit_channel',
  guard: inSphere('ManageServer'),
  body: SphereEdit,
  response: { status: 200, schema: Sphere },
  async handler({ db, emit }, { access: { sphere }, body }) {
    const changes = changesIn(SphereEdit, body, ['type']);
    if (changes.type && changes.type !== 'HYBRID')
      throw invalid('type', 'A sphere can only become HYBRID');
    await requireFile(db, 'icon', changes.icon, 'sphere-icons');
    // The protocol reports a bad banner under this name too.
    await requireFile(db, 'icon', changes.banner, 'sphere-banners');

    await db.updateTable('spheres').set(changes).where('id', '=', sphere.id).execute();
    emit(
      { to: [sphere.id] },
      { op: 'SPHERE_UPDATE', d: { sphere_id: sphere.id, data: { type: null, ...changes } } },
    );
    return presentBareSphere({ ...sphere, ...changes });
  },
});

export const joinSphere = write({
  method: 'GET',
  path: '/spheres/:sphere/join',
  summary: 'Join a sphere. The reply shows it without you.',
  bucket: 'join_sphere',
  guard: seesSphere,
  response: { status: 200, schema: Sphere },
  async handler(work, { userId, access }) {
    if (access.isMember) throw invalid('sphere', 'You are in this sphere already');
    const sphere = await addMember(work, access.sphere, userId);
    return { ...sphere, members: sphere.members.filter(({ user }) => user.id !== userId) };
  },
});
