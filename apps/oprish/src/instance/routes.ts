import { instanceInfo } from '@eludris/config';
import { DELETED_USER_ID, InstanceInfo, SYSTEM_USER_ID } from '@eludris/todel';
import Type from 'typebox';
import { route } from '../context';
import { RateLimitsQuery } from './routes-v03';

export const getInstanceInfo = route({
  method: 'GET',
  path: '/',
  summary: 'Describe this instance.',
  bucket: 'get_instance_info',
  query: RateLimitsQuery,
  response: { status: 200, schema: InstanceInfo },
  handler: ({ config }, { query }) => ({
    ...instanceInfo(config),
    ...(query.rate_limits && { rate_limits: config.rateLimits.v04 }),
  }),
});

export const getWelcome = route({
  method: 'GET',
  path: '/welcome',
  summary: 'Tell whether anyone has signed up yet, so that a client knows what to offer first.',
  bucket: 'get_instance_info',
  response: { status: 200, schema: Type.Object({ has_users: Type.Boolean() }) },
  async handler({ database: { db } }) {
    const anyone = db
      .selectFrom('users')
      .select('id')
      .where('id', 'not in', [SYSTEM_USER_ID, DELETED_USER_ID])
      .limit(1);
    return { has_users: (await anyone.executeTakeFirst()) !== undefined };
  },
});
