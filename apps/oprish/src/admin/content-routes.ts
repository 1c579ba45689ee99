import { IdSchema, Report } from '@eludris/todel';
import Type from 'typebox';
import { read, write } from '../access';
import { PageSize } from '../fields';
import { by, FOR_ADMINS } from './admin-route';
import { removeFile, removeMessage, removeSphere } from './removals';
import { closeReport, openReports } from './reports';

const REMOVAL = { ...FOR_ADMINS, method: 'DELETE', response: { status: 204 } } as const;

export const adminRemoveSphere = write({
  ...REMOVAL,
  path: '/admin/spheres/:sphere',
  summary: 'Remove any sphere, with all that is in it.',
  handler: async (work, { userId, params }) =>
    void (await removeSphere(by(work, userId), params.sphere)),
});

export const adminRemoveMessage = write({
  ...REMOVAL,
  path: '/admin/messages/:messageId',
  summary: 'Remove any message, post or comment.',
  handler: (work, { userId, params }) => removeMessage(by(work, userId), params.messageId),
});

export const adminRemoveFile = write({
  ...REMOVAL,
  path: '/admin/files/:file',
  summary: 'Remove any upload, also from whatever holds it.',
  handler: async (work, { userId, params }) =>
    void (await removeFile(by(work, userId), work.database.instanceId, params.file)),
});

export const adminGetReports = read({
  ...FOR_ADMINS,
  method: 'GET',
  path: '/admin/reports',
  summary:
    'List the open reports with their evidence: the urgent ones, and then the others, each the oldest first.',
  query: Type.Object({
    after: Type.Optional(IdSchema),
    after_urgent: Type.Optional(Type.Boolean({ description: 'The `urgent` of that report.' })),
    limit: PageSize(200, 50),
  }),
  response: { status: 200, schema: Type.Array(Report) },
  handler: ({ db }, { query }) => openReports(db, query),
});

export const adminCloseReport = write({
  ...REMOVAL,
  path: '/admin/reports/:reportId',
  summary: 'Close a report, and delete its evidence.',
  handler: (work, { userId, params }) => closeReport(by(work, userId), params.reportId),
});
