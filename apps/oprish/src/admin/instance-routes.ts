import {
  AdminLogEntry,
  IdSchema,
  Overview,
  SignUpInvite,
  SignUpInviteCreate,
} from '@eludris/todel';
import Type from 'typebox';
import { read, write } from '../access';
import { readAdminLog } from '../audit/admin-log';
import { PageSize } from '../fields';
import { by, FOR_ADMINS } from './admin-route';
import { createInvite, liveInvites, revokeInvite } from './invites';
import { largestUploaders, lastDays, serviceHealth } from './overview';

export const adminGetOverview = read({
  ...FOR_ADMINS,
  method: 'GET',
  path: '/admin/overview',
  summary:
    "See users, messages and storage by day, each service's health, and the largest uploaders.",
  bucket: 'get_overview',
  query: Type.Object({ days: PageSize(365, 30) }),
  response: { status: 200, schema: Overview },
  handler:
    ({ bus, config }, { query }) =>
    async (db) => {
      const [services, days] = await Promise.all([
        serviceHealth(bus),
        lastDays(db, query.days ?? 30),
      ]);
      const storage_quota = config.quotas.instance ?? null;
      return { days, storage_quota, services, uploaders: await largestUploaders(db) };
    },
});

export const adminGetLog = read({
  ...FOR_ADMINS,
  method: 'GET',
  path: '/admin/log',
  summary: 'List what admins and the operator have done, the newest first.',
  query: Type.Object({ before: Type.Optional(IdSchema), limit: PageSize(200, 50) }),
  response: { status: 200, schema: Type.Array(AdminLogEntry) },
  handler: ({ db }, { query }) => readAdminLog(db, query),
});

export const adminGetInvites = read({
  ...FOR_ADMINS,
  method: 'GET',
  path: '/admin/invites',
  summary: 'List the sign-up codes that still work, in their own order.',
  query: Type.Object({
    after: Type.Optional(Type.String({ maxLength: 32 })),
    limit: PageSize(1000, 200),
  }),
  response: { status: 200, schema: Type.Array(SignUpInvite) },
  handler: ({ db }, { query }) => liveInvites(db, query),
});

export const adminCreateInvite = write({
  ...FOR_ADMINS,
  method: 'POST',
  path: '/admin/invites',
  summary: 'Make a sign-up code.',
  body: SignUpInviteCreate,
  response: { status: 200, schema: SignUpInvite },
  handler: (work, { userId, body }) => createInvite(by(work, userId), body),
});

export const adminRevokeInvite = write({
  ...FOR_ADMINS,
  method: 'DELETE',
  path: '/admin/invites/:code',
  summary: 'Revoke a sign-up code.',
  response: { status: 204 },
  handler: (work, { userId, params }) => revokeInvite(by(work, userId), params.code),
});
