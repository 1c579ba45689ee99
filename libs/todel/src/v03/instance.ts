import Type, { type Static } from 'typebox';
import { RateLimit, UploadRateLimit } from '../rate-limits';

export const VERSION = '0.3.2';

export const InstanceRateLimits = Type.Object(
  {
    oprish: Type.Object({ info: RateLimit, message_create: RateLimit, rate_limits: RateLimit }),
    pandemonium: RateLimit,
    effis: Type.Object({
      assets: UploadRateLimit,
      attachments: UploadRateLimit,
      fetch_file: RateLimit,
    }),
  },
  { title: 'InstanceRateLimits' },
);
export type InstanceRateLimits = Static<typeof InstanceRateLimits>;

export const InstanceInfo = Type.Object(
  {
    instance_name: Type.String(),
    description: Type.Union([Type.String(), Type.Null()]),
    version: Type.String(),
    message_limit: Type.Integer({ description: 'Longest message, in code points.' }),
    oprish_url: Type.String(),
    pandemonium_url: Type.String(),
    effis_url: Type.String(),
    file_size: Type.Integer({ description: 'Largest file in an image bucket, in bytes.' }),
    attachment_file_size: Type.Integer({ description: 'Largest attachment, in bytes.' }),
    rate_limits: Type.Optional(InstanceRateLimits),
  },
  { title: 'InstanceInfo' },
);
export type InstanceInfo = Static<typeof InstanceInfo>;
