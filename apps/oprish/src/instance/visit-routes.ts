import { loadSnapshot, loadVisits } from '@eludris/chat';
import { currentCursor, formatCursor } from '@eludris/db';
import { DatedSnapshot, Visit } from '@eludris/todel';
import Type from 'typebox';
import { anyone, read, requireFederation } from '../access';
import { federationIn, route } from '../context';

const VISITING = { bucket: 'manage_visits', guard: anyone } as const;

export const getSnapshot = read({
  method: 'GET',
  path: '/snapshot',
  summary:
    'Get what AUTHENTICATED holds with `members=lazy`, and its cursor. Relayed, it is where the events of a host start from.',
  bucket: 'get_snapshot',
  guard: anyone,
  response: { status: 200, schema: DatedSnapshot },
  handler: async ({ db, federation }, { userId }) => ({
    s: formatCursor(await currentCursor(db)),
    snapshot: await loadSnapshot(db, userId, { lazyMembers: true, federates: !!federation }),
  }),
});

export const getVisits = read({
  ...VISITING,
  method: 'GET',
  path: '/visits',
  summary: 'List the other instances that you visit.',
  response: { status: 200, schema: Type.Array(Visit) },
  handler({ db, config }, { userId }) {
    requireFederation(config);
    return loadVisits(db, userId);
  },
});

export const findInstance = read({
  ...VISITING,
  method: 'POST',
  path: '/visits/find',
  summary:
    'Find the instance that a name or any link into it leads to, also under a sub-path. It learns nothing of you.',
  body: Type.Object({ address: Type.String({ maxLength: 500, examples: ['chat.example.org'] }) }),
  response: { status: 200, schema: Visit },
  handler: (tools, request) => () => federationIn(tools).relay.find(request, request.body.address),
});

export const startVisit = read({
  ...VISITING,
  method: 'PUT',
  path: '/visits/:host',
  summary:
    'Become a visitor of an instance, which is given your profile. A relayed route that changes something, or lists your own things, does that too.',
  response: { status: 200, schema: Visit },
  handler: (tools, request) => () => federationIn(tools).relay.visit(request, request.params.host),
});

export const endVisit = route({
  method: 'DELETE',
  path: '/visits/:host',
  summary:
    'Leave an instance, with all its spheres, groups and friendships, also while it is away. What you wrote stays, and your DMs wait for your return.',
  auth: 'required',
  bucket: 'manage_visits',
  params: Type.Object({ host: Type.String() }),
  response: { status: 204 },
  handler: (context, { caller, params }) =>
    federationIn(context).relay.leave(caller.userId, params.host),
});
