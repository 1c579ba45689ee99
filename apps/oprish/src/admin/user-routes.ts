import { AdminUser, IdSchema, Upload, User } from '@eludris/todel';
import Type from 'typebox';
import { anyone, ownAccount, read, requireClaimCode, write } from '../access';
import { makeFirstAdmin, setAdmin } from '../accounts/admins';
import { PageSize } from '../fields';
import { uploadsOf, UploadsQuery } from '../files/uploads';
import { by, FOR_ADMINS } from './admin-route';
import { accountNamed, eraseUser, findUsers, resetTwoFactor, setDisabled } from './users';

export const claimAdmin = write({
  method: 'POST',
  path: '/admin/claim',
  summary: 'Become the first admin, with the code that the start prints while there is none.',
  bucket: 'claim_admin',
  guard: anyone,
  body: Type.Object({
    code: Type.String({ maxLength: 64, examples: ['4f6c0a9d2b7e4c1f8a3d5e6b7c8d9e0f'] }),
  }),
  response: { status: 200, schema: User },
  async handler(work, { userId, body }) {
    await requireClaimCode(work.db, body.code);
    return makeFirstAdmin(work, await ownAccount(work.db, userId));
  },
});

export const adminGetUsers = read({
  ...FOR_ADMINS,
  method: 'GET',
  path: '/admin/users',
  summary: 'List or search all accounts, the newest first.',
  query: Type.Object({
    query: Type.Optional(
      Type.String({
        maxLength: 256,
        description: 'An ID, or a part of a username or an e-mail address.',
      }),
    ),
    before: Type.Optional(IdSchema),
    limit: PageSize(200, 50),
  }),
  response: { status: 200, schema: Type.Array(AdminUser) },
  handler:
    (_tools, { query }) =>
    (db) =>
      findUsers(db, query),
});

export const adminGetUploads = read({
  ...FOR_ADMINS,
  method: 'GET',
  path: '/admin/users/:userId/files',
  summary:
    "List a user's uploads, or with 0 the anonymous ones. A private file shows only its size.",
  query: UploadsQuery,
  response: { status: 200, schema: Type.Array(Upload) },
  handler: async ({ db }, { params, query }) =>
    (await uploadsOf(db, params.userId, query)).map((file) =>
      file.private
        ? { ...file, name: '', key: undefined, metadata: { type: 'OTHER' as const } }
        : file,
    ),
});

/** A PUT sets the state, and a DELETE ends it. */
const toggle = (state: 'disabled' | 'admin', method: 'PUT' | 'DELETE', summary: string) =>
  write({
    ...FOR_ADMINS,
    method,
    path: `/admin/users/:user/${state}`,
    summary,
    response: { status: 204 },
    async handler(work, { userId, params }) {
      const account = await accountNamed(work.db, params.user);
      await (state === 'admin' ? setAdmin : setDisabled)(
        by(work, userId),
        account,
        method === 'PUT',
      );
    },
  });

export const adminDisableUser = toggle(
  'disabled',
  'PUT',
  "End a user's and their bots' sessions, and refuse their log-ins.",
);
export const adminEnableUser = toggle('disabled', 'DELETE', 'Let a disabled user log in again.');
export const adminPromoteUser = toggle('admin', 'PUT', 'Make a user an admin.');
export const adminDemoteUser = toggle('admin', 'DELETE', 'Make an admin an ordinary user.');

export const adminEraseUser = write({
  ...FOR_ADMINS,
  method: 'DELETE',
  path: '/admin/users/:user',
  summary: "Erase a user's account.",
  query: Type.Object({
    with_content: Type.Optional(
      Type.Boolean({ description: 'Remove their messages, emojis and uploads too.' }),
    ),
  }),
  response: { status: 204 },
  handler: async (work, { userId, params, query }) =>
    eraseUser(
      by(work, userId),
      await accountNamed(work.db, params.user),
      query.with_content ?? false,
    ),
});

export const adminResetTwoFactor = write({
  ...FOR_ADMINS,
  method: 'DELETE',
  path: '/admin/users/:user/two-factor',
  summary: "Turn a user's two-factor log-in off.",
  response: { status: 204 },
  handler: async (work, { userId, params }) =>
    resetTwoFactor(by(work, userId), await accountNamed(work.db, params.user)),
});
