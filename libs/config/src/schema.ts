import { DEFAULT_RATE_LIMITS, Registration } from '@eludris/todel';
import Type, { type Static, type TObject, type TProperties } from 'typebox';

const table = <Keys extends TProperties>(keys: Keys): TObject<Keys> =>
  Type.Object(keys, { additionalProperties: false });

/** A table in which every key may be left out, as may the table. */
const section = <Keys extends TProperties>(keys: Keys) =>
  Type.Optional(Type.Partial(table(keys), { additionalProperties: false }));

const Text = Type.String({ minLength: 1, maxLength: 256 });
const Size = Type.Unsafe<number | string>({ type: ['integer', 'string'], rule: 'size' });
const HttpUrl = Type.String({ rule: 'httpUrl' });
const Hosts = Type.Array(Type.String(), { rule: 'hosts' });

const window = {
  reset_after: Type.Integer({ minimum: 1, maximum: 31_536_000 }),
  limit: Type.Integer({ minimum: 1, maximum: 2 ** 32 }),
};
const Limit = section(window);
const UploadLimit = section({ ...window, file_size_limit: Size });

const Provider = table({
  name: Type.Optional(Type.String({ minLength: 1, maxLength: 32 })),
  issuer: Type.String({ maxLength: 255, rule: 'issuer' }),
  client_id: Text,
  client_secret: Type.Optional(Type.String({ minLength: 1, maxLength: 1024 })),
  client_auth: Type.Optional(Type.Enum(['post', 'basic'])),
  scopes: Type.Optional(Text),
  create_accounts: Type.Optional(Type.Boolean()),
});

const Turn = table({
  urls: Type.Array(Type.String(), { rule: 'turnUrls' }),
  secret: Type.Optional(Text),
  username: Type.Optional(Text),
  password: Type.Optional(Text),
});

const { v03, v04 } = DEFAULT_RATE_LIMITS;
const oprishBuckets = Object.keys({ ...v03.oprish, ...v04.oprish });

/** What Eludris.toml may hold. `rule` names a further check in value-rules.ts. */
export const SettingsFile = table({
  instance_name: Type.String({ minLength: 1, maxLength: 32 }),
  description: Type.Optional(Type.String({ minLength: 1, maxLength: 2048 })),
  rate_limit_multiplier: Type.Optional(Type.Number({ exclusiveMinimum: 0, maximum: 1_000_000 })),
  registration: Type.Optional(Registration),
  verification: Type.Optional(Type.Boolean()),
  members_invite: Type.Optional(Type.Boolean()),
  oprish: section({
    url: HttpUrl,
    lobby: Type.Boolean(),
    web_client: Type.Boolean(),
    web_plugins: Type.Boolean(),
    guest_browsing: Type.Boolean(),
    message_limit: Type.Integer({ minimum: 1024, maximum: 1_000_000 }),
    bio_limit: Type.Integer({ minimum: 1, maximum: 100_000 }),
    rate_limits: Type.Unsafe<Record<string, Static<typeof Limit>>>(
      table(Object.fromEntries(oprishBuckets.map((bucket) => [bucket, Limit]))),
    ),
  }),
  pandemonium: section({
    url: Type.String({ rule: 'socketUrl' }),
    heartbeat_interval: Type.Integer({ minimum: 1, maximum: 3600 }),
    resume_window: Type.Integer({ minimum: 0, maximum: 86_400 }),
    resume_events: Type.Integer({ minimum: 1, maximum: 1_000_000 }),
    connections_per_user: Type.Integer({ minimum: 1, maximum: 1_000_000 }),
    connections_per_address: Type.Integer({ minimum: 1, maximum: 1_000_000 }),
    rate_limit: Limit,
  }),
  effis: section({
    url: HttpUrl,
    file_size: Size,
    attachment_file_size: Size,
    proxy_file_size: Size,
    anonymous_uploads: Type.Boolean(),
    quotas: section({ user: Size, anonymous: Size, instance: Size }),
    min_free_disk: Type.Unsafe<number | string>({ ...Size, rule: 'sizeOrZero' }),
    strip_metadata: Type.Boolean(),
    rendition_cache_size: Size,
    memory_cache_size: Size,
    upload_stall_timeout: Type.Integer({ minimum: 1, maximum: 600 }),
    rate_limits: section({
      assets: UploadLimit,
      attachments: UploadLimit,
      fetch_file: Limit,
      proxy_file: Limit,
    }),
  }),
  voice: section({
    enabled: Type.Boolean(),
    max_people: Type.Integer({ minimum: 2, maximum: 250 }),
    video_senders: Type.Integer({ minimum: 0, maximum: 8 }),
    audio_bitrate: Type.Integer({ minimum: 8, maximum: 256 }),
    video_bitrate: Type.Integer({ minimum: 300, maximum: 8000 }),
    turn: Turn,
  }),
  sign_in: section({
    passwords: Type.Boolean(),
    providers: Type.Unsafe<Record<string, Static<typeof Provider>>>({
      type: 'object',
      patternProperties: { '^[a-z0-9_-]{1,32}$': Provider },
      additionalProperties: false,
      maxProperties: 20,
    }),
  }),
  revolt: section({ enabled: Type.Boolean() }),
  federation: section({
    mode: Type.Enum(['off', 'allowlist', 'open']),
    allow: Hosts,
    block: Hosts,
    cache_size: Size,
    quotas: section({
      requests: Type.Integer({ minimum: 10, maximum: 1_000_000 }),
      events: Type.Integer({ minimum: 1000, maximum: 10_000_000 }),
      visitors: Type.Integer({ minimum: 0, maximum: 25_000 }),
      storage: Size,
    }),
  }),
  outbound: section({
    enabled: Type.Boolean(),
    allow: Type.Array(Type.String(), { rule: 'ranges' }),
  }),
  email: Type.Optional(
    table({
      relay: Text,
      port: Type.Optional(Type.Integer({ minimum: 1, maximum: 65_535 })),
      tls: Type.Optional(Type.Enum(['implicit', 'starttls', 'none'])),
      name: Text,
      address: Text,
      credentials: Type.Optional(table({ username: Type.String(), password: Type.String() })),
      subjects: section({
        verify: Type.String(),
        delete: Type.String(),
        password_reset: Type.String(),
        user_updated: Type.String(),
      }),
    }),
  ),
});
export type SettingsFile = Static<typeof SettingsFile>;
