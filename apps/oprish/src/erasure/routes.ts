import { Password } from '@eludris/todel';
import Type from 'typebox';
import { ownAccount, requirePassword, requireUnchanged } from '../access';
import { route } from '../context';
import { eraseAccount } from './erase';

export const deleteAccount = route({
  method: 'DELETE',
  path: '/users',
  summary: 'Erase your account. Each sphere that you own passes to its longest-standing member.',
  auth: 'required',
  bucket: 'delete_user',
  body: Type.Object({ password: Password }),
  response: { status: 204 },
  async handler({ database, mailer }, { caller, body }) {
    const account = await ownAccount(database.db, caller.userId);
    await requirePassword(account, body.password);
    await database.transact(async (work) =>
      eraseAccount(work, await requireUnchanged(work.db, account)),
    );
    mailer.send(account, { kind: 'delete' });
  },
});
