import { instanceInfoV03 } from '@eludris/config';
import { v03 } from '@eludris/todel';
import Type from 'typebox';
import { route } from '../context';

export const RateLimitsQuery = Type.Object({
  rate_limits: Type.Optional(Type.Boolean({ description: 'Include the rate limits.' })),
});

export const getInstanceInfo = route({
  method: 'GET',
  path: '/',
  summary: 'Describe this instance. A browser that opens this as a page is sent on to `/app`.',
  bucket: 'info',
  query: RateLimitsQuery,
  response: { status: 200, schema: v03.InstanceInfo },
  handler: ({ config }, { query }) => ({
    ...instanceInfoV03(config),
    ...(query.rate_limits && { rate_limits: config.rateLimits.v03 }),
  }),
});

export const getRateLimits = route({
  method: 'GET',
  path: '/rate_limits',
  summary: 'List the rate limits of all three services.',
  bucket: 'rate_limits',
  response: { status: 200, schema: v03.InstanceRateLimits },
  handler: ({ config }) => config.rateLimits.v03,
});
