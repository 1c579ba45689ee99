import { Confirmation } from '@eludris/todel';
import { requireUnchanged } from '../access';
import { confirmedAccount } from '../accounts/guesses';
import { route } from '../context';
import { eraseAccount } from './erase';

export const deleteAccount = route({
  method: 'DELETE',
  path: '/users',
  summary:
    'Erase your account. Each sphere that you own passes to the person who has been in it longest.',
  auth: 'required',
  admitsUnconfirmed: true,
  bucket: 'delete_user',
  body: Confirmation,
  response: { status: 204 },
  async handler(context, request) {
    const { database, mailer } = context;
    const account = await confirmedAccount(context, request, request.body.password);
    await database.transact(async (work) =>
      eraseAccount(work, await requireUnchanged(work.db, account)),
    );
    mailer.send(account, { kind: 'delete' });
  },
});
