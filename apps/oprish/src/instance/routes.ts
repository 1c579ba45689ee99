import { instanceInfo } from '@eludris/config';
import { InstanceInfo } from '@eludris/todel';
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
