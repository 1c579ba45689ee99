import { WebPushSubscription } from '@eludris/todel';
import Type from 'typebox';
import { requireOwnSession } from '../access';
import { route } from '../context';
import { pushKeysOf } from '../push/keys';
import { readSubscription, requirePushOn, storeSubscription } from '../push/subscriptions';

const OWN = { auth: 'required', bucket: 'manage_push' } as const;

export const getPushKey = route({
  ...OWN,
  method: 'GET',
  path: '/push/key',
  summary: "Get the instance's public key, to subscribe with as `applicationServerKey`.",
  response: { status: 200, schema: Type.Object({ key: Type.String() }) },
  async handler({ config, database }) {
    requirePushOn(config);
    return { key: (await pushKeysOf(database.db)).publicKey };
  },
});

export const subscribeToPush = route({
  ...OWN,
  method: 'PUT',
  path: '/push/subscription',
  summary: 'Get Web Push for as long as this session lasts. It replaces what the session had.',
  body: WebPushSubscription,
  response: { status: 204 },
  async handler({ config, database }, { caller, body }) {
    requirePushOn(config);
    const subscription = readSubscription(config, body);
    await database.transact(async ({ db }) => {
      await requireOwnSession(db, caller.userId, caller.sessionId);
      await storeSubscription(db, caller, subscription);
    });
  },
});

export const unsubscribeFromPush = route({
  ...OWN,
  method: 'DELETE',
  path: '/push/subscription',
  summary: "Stop this session's Web Push.",
  response: { status: 204 },
  async handler({ database }, { caller }) {
    await database.transact(({ db }) =>
      db.deleteFrom('push_subscriptions').where('session_id', '=', caller.sessionId).execute(),
    );
  },
});
