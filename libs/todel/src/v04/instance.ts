import Type, { type Static } from 'typebox';
import { RateLimit, UploadRateLimit } from '../rate-limits';
import * as v03 from '../v03';
import { SignInOptions } from './sign-in';

export const Registration = Type.Enum(['open', 'invite', 'closed']);
export type Registration = Static<typeof Registration>;

export const InstanceRateLimits = Type.Object(
  {
    oprish: Type.Record(Type.String(), RateLimit),
    pandemonium: RateLimit,
    effis: Type.Object({
      assets: UploadRateLimit,
      attachments: UploadRateLimit,
      fetch_file: RateLimit,
      proxy_file: RateLimit,
    }),
  },
  { title: 'InstanceRateLimits' },
);

export const InstanceInfo = Type.Object(
  {
    ...v03.InstanceInfo.properties,
    bio_limit: Type.Integer(),
    registration: Registration,
    members_invite: Type.Optional(
      Type.Literal(true, { description: "A sphere's invite also lets someone sign up." }),
    ),
    verification: Type.Optional(Type.Boolean({ description: 'Whether it takes applications.' })),
    voice: Type.Optional(Type.Boolean({ description: 'False when calls are turned off.' })),
    federation: Type.Optional(
      Type.String({ description: "Only when it federates: the host name in its users' handles." }),
    ),
    lobby: Type.Boolean({ description: 'Whether the root has its anonymous room.' }),
    guest_browsing: Type.Optional(
      Type.Boolean({ description: 'False when profiles and public spheres take a token.' }),
    ),
    anonymous_uploads: Type.Optional(
      Type.Boolean({ description: 'False when an upload takes a token.' }),
    ),
    web_plugins: Type.Optional(
      Type.Literal(true, { description: 'The web client may run plugins.' }),
    ),
    email_address: Type.Optional(
      Type.String({ description: 'Only when the instance sends mail.' }),
    ),
    sign_in: Type.Optional(SignInOptions),
    rate_limits: Type.Optional(InstanceRateLimits),
  },
  { title: 'InstanceInfo' },
);
export type InstanceInfo = Static<typeof InstanceInfo>;
