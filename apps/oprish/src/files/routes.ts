import { personBehind } from '@eludris/chat';
import { deleteFiles, quotaOf, totalOf } from '@eludris/files';
import { invalid, StorageUsage, Upload } from '@eludris/todel';
import Type from 'typebox';
import { anyone, read, uploadedFile, write } from '../access';
import { uploadsOf, UploadsQuery } from './uploads';

export const getStorageUsage = read({
  method: 'GET',
  path: '/account/storage',
  summary: "See how much you have uploaded, and your quota. A bot shares its owner's.",
  bucket: 'manage_files',
  guard: anyone,
  response: { status: 200, schema: StorageUsage },
  async handler({ db, config }, { userId }) {
    const personId = await personBehind(db, userId);
    return { ...(await totalOf(db, personId)), quota: quotaOf(config.quotas, personId) ?? null };
  },
});

export const getUploads = read({
  method: 'GET',
  path: '/account/files',
  summary: 'List what you and your bots have uploaded, the newest first.',
  bucket: 'manage_files',
  guard: anyone,
  query: UploadsQuery,
  response: { status: 200, schema: Type.Array(Upload) },
  handler: ({ db }, { userId, query }) => uploadsOf(db, userId, query),
});

export const deleteUpload = write({
  method: 'DELETE',
  path: '/account/files/:fileId',
  summary: 'Delete an upload of your own that nothing holds.',
  bucket: 'manage_files',
  guard: uploadedFile,
  response: { status: 204 },
  async handler({ db }, { access }) {
    if (access.isHeld)
      throw invalid(
        'file',
        'A message, a profile or a sphere still shows this file. Take it off there first',
      );
    await deleteFiles(db, [access.id]);
  },
});
