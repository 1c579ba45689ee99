import { JsonStream } from '@eludris/http';
import { AccountExport } from '@eludris/todel';
import { route } from '../context';
import { exportOf } from './export';

export const exportAccount = route({
  method: 'GET',
  path: '/account/export',
  summary: 'Download your own data. Files are listed, and fetched from Effis.',
  auth: 'required',
  bucket: 'export_account',
  response: { status: 200, schema: AccountExport },
  handler: ({ database }, { caller }) =>
    new JsonStream<AccountExport>(exportOf(database, caller.userId)),
});
