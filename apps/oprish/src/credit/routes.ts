import { AwardCreate, CreditEntry, IdSchema, invalid } from '@eludris/todel';
import Type from 'typebox';
import { administers, anyone, findAnySphere, findUser, read, write } from '../access';
import { logAction } from '../audit/admin-log';
import { PageSize } from '../fields';
import { ledgerOf, payAward } from './ledger';

export const getSocialCredit = read({
  method: 'GET',
  path: '/account/social-credit',
  summary: 'Read your ledger, whose sum is your `social_credit`. The latest change comes first.',
  bucket: 'get_social_credit',
  guard: anyone,
  query: Type.Object({ before: Type.Optional(IdSchema), limit: PageSize(200, 50) }),
  response: { status: 200, schema: Type.Array(CreditEntry) },
  handler: ({ db }, { userId, query }) => ledgerOf(db, userId, query),
});

export const adminAward = write({
  method: 'POST',
  path: '/admin/awards',
  summary:
    "Award social credit to some users at once, or in the background to a sphere's members or to everyone.",
  bucket: 'administer',
  guard: administers,
  body: AwardCreate,
  response: { status: 204 },
  async handler(work, { userId: adminId, body }) {
    const { db } = work;
    const { amount, reason: note, user_ids, sphere_id = null, everyone } = body;
    if ([user_ids, sphere_id !== null, everyone].filter(Boolean).length !== 1)
      throw invalid('body', 'Send exactly one of user_ids, sphere_id, everyone');
    if (amount === 0) throw invalid('amount', 'amount must not be 0');
    for (const id of user_ids ?? []) await findUser(db, `${id}`, adminId);
    if (sphere_id !== null) await findAnySphere(db, `${sphere_id}`);

    const award = { id: work.newId(), amount, note };
    if (user_ids) await payAward(work, award, user_ids);
    else
      await db
        .insertInto('unpaid_awards')
        .values({ ...award, sphere_id, after_user_id: 0 })
        .execute();
    for (const target of new Set(user_ids ?? [sphere_id]))
      await logAction({ ...work, adminId }, 'AWARD', target, `${amount}: ${note}`);
  },
});
