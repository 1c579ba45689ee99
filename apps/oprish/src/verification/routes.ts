import type { Settings } from '@eludris/config';
import { Application, IdSchema, Maybe, misdirected, Text } from '@eludris/todel';
import Type from 'typebox';
import { administers, ownsBot, ownsSphere, read, write } from '../access';
import { logAction } from '../audit/admin-log';
import { PageSize } from '../fields';
import { apply, findApplication, listApplications, readNamespace, settle } from './applications';

const SPHERE = {
  path: '/spheres/:sphere/verification',
  bucket: 'verification',
  guard: ownsSphere,
} as const;
const BOT = { path: '/bots/:botId/verification', bucket: 'verification', guard: ownsBot } as const;
const ONE = { status: 200, schema: Application } as const;
const Note = Maybe(Text(1, 1024));

function requireOffered({ verification }: Pick<Settings, 'verification'>): void {
  if (!verification) throw misdirected('This instance verifies nothing');
}

export const applyForSphere = write({
  ...SPHERE,
  method: 'PUT',
  summary: 'Apply to have a public sphere verified, with the namespace that it is to have.',
  body: Type.Object({ namespace: Text(2, 32, { examples: ['garden'] }), note: Note }),
  response: ONE,
  handler(work, { access, body: { namespace, note = null } }) {
    requireOffered(work.config);
    return apply(work, {
      target_id: access.sphere.id,
      type: 'SPHERE',
      namespace: readNamespace(namespace),
      note,
    });
  },
});

export const getSphereApplication = read({
  ...SPHERE,
  method: 'GET',
  summary: "See what has become of a sphere's application.",
  response: ONE,
  handler: ({ db }, { access }) => findApplication(db, access.sphere.id),
});

export const withdrawForSphere = write({
  ...SPHERE,
  method: 'DELETE',
  summary: "Withdraw a sphere's application, or give up its verification and its namespace.",
  response: { status: 204 },
  handler: (work, { access }) => settle(work, access.sphere.id),
});

export const applyForBot = write({
  ...BOT,
  method: 'PUT',
  summary: 'Apply to have a bot verified.',
  body: Type.Object({ note: Note }),
  response: ONE,
  handler(work, { access: bot, body: { note = null } }) {
    requireOffered(work.config);
    return apply(work, { target_id: bot.id, type: 'BOT', namespace: null, note });
  },
});

export const getBotApplication = read({
  ...BOT,
  method: 'GET',
  summary: "See what has become of a bot's application.",
  response: ONE,
  handler: ({ db }, { access: bot }) => findApplication(db, bot.id),
});

export const withdrawForBot = write({
  ...BOT,
  method: 'DELETE',
  summary: "Withdraw a bot's application, or give up its verification.",
  response: { status: 204 },
  handler: (work, { access: bot }) => settle(work, bot.id),
});

export const adminGetApplications = read({
  method: 'GET',
  path: '/admin/applications',
  summary: 'List the applications for verification, by default those that are pending.',
  bucket: 'administer',
  guard: administers,
  query: Type.Object({
    status: Type.Optional(Application.properties.status),
    after: Type.Optional({ ...IdSchema, description: 'A `target_id`.' }),
    limit: PageSize(200, 50),
  }),
  response: { status: 200, schema: Type.Array(Application) },
  handler: ({ db }, { query }) => listApplications(db, query),
});

export const adminDecide = write({
  method: 'PUT',
  path: '/admin/applications/:targetId',
  summary: 'Approve or decline an application. Declining an approved one ends that verification.',
  bucket: 'administer',
  guard: administers,
  body: Type.Object({ approved: Type.Boolean(), reason: Note }),
  response: { status: 204 },
  async handler(
    work,
    { userId: adminId, params: { targetId }, body: { approved, reason = null } },
  ) {
    if (approved) requireOffered(work.config);
    await settle(work, targetId, { status: approved ? 'APPROVED' : 'DECLINED', reason });
    await logAction(
      { ...work, adminId },
      approved ? 'VERIFICATION_APPROVE' : 'VERIFICATION_DECLINE',
      targetId,
    );
  },
});
