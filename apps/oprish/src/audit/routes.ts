import { AuditEntry, IdSchema, type Id } from '@eludris/todel';
import Type from 'typebox';
import { auditedChannels, inSphere, read } from '../access';
import { PageSize } from '../fields';

export const getAuditLog = read({
  method: 'GET',
  path: '/spheres/:sphere/audit-log',
  summary: 'List what managers and moderators have done in the last 90 days, newest first.',
  bucket: 'get_moderation',
  guard: inSphere('ManageServer'),
  query: Type.Object({ before: Type.Optional(IdSchema), limit: PageSize(200, 50) }),
  response: { status: 200, schema: Type.Array(AuditEntry) },
  async handler({ db }, { access, query }) {
    const channels = await auditedChannels(db, access);
    return db
      .selectFrom('audit_entries')
      .select(['id', 'actor_id', 'action', 'target_id', 'channel_id', 'note'])
      .where('sphere_id', '=', access.sphere.id)
      .where('id', '<', query.before ?? Number.MAX_SAFE_INTEGER)
      .$if(channels !== 'all', (entries) =>
        entries.where((eb) =>
          eb.or([eb('channel_id', 'is', null), eb('channel_id', 'in', [0, ...(channels as Id[])])]),
        ),
      )
      .orderBy('id', 'desc')
      .limit(query.limit ?? 50)
      .execute();
  },
});
