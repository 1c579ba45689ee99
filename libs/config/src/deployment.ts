import { isIP } from 'node:net';
import { resolve } from 'node:path';
import type { Environment } from './environment';
import { isAddressOrRange, isUrl } from './value-rules';
import { readVoiceHosting, type VoiceHosting } from './voice';

export const SERVICES = ['oprish', 'pandemonium', 'effis'] as const;
export type ServiceName = (typeof SERVICES)[number];

export const VARIABLES = [
  'ELUDRIS_CONF',
  'ELUDRIS_DATA',
  'ELUDRIS_ADDRESS',
  'OPRISH_PORT',
  'PANDEMONIUM_PORT',
  'PANDEMONIUM_ADDRESS',
  'EFFIS_PORT',
  'VOICE_PORT',
  'VOICE_TURN_PORT',
  'VOICE_ADDRESS',
  'VOICE_SECRET',
  'VOICE_SERVERS',
  'VOICE_URL',
  'VOICE_PUBLIC_ADDRESS',
  'METRICS_PORT',
  'DATABASE_URL',
  'REDIS_URL',
  'S3_URL',
  'S3_REGION',
  'S3_ACCESS_KEY_ID',
  'S3_SECRET_ACCESS_KEY',
  'STARTUP_WAIT',
  'TRUSTED_PROXIES',
  'CLIENT_IP_HEADER',
  'LOG_LEVEL',
] as const;
type Variable = (typeof VARIABLES)[number];

export interface S3Bucket {
  url: string;
  region: string;
  accessKeyId: string;
  secretAccessKey: string;
}

/** What .env and the environment decide. */
export interface Deployment {
  dataFolder: string;
  listen: Record<ServiceName, { host: string; port: number }>;
  voiceHosting: VoiceHosting;
  metrics: { host: string; port: number } | undefined;
  databaseUrl: string | undefined;
  redisUrl: string | undefined;
  s3: S3Bucket | undefined;
  /** How long a start waits for a database or bus that is not up yet. */
  startupWaitMs: number;
  trustedProxies: string[];
  /** In lower case, as Node reports headers. */
  clientIpHeader: string;
  logLevel: string;
}

const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'];

function readS3(env: Environment): S3Bucket | undefined {
  const url = env.get('S3_URL');
  if (url === undefined) return undefined;
  if (!isUrl(url, ['http', 'https'])) {
    throw env.fault('S3_URL', "must be a bucket's URL, such as https://s3.example.org/eludris");
  }
  const required = (name: Variable): string => {
    const value = env.get(name);
    if (value === undefined) throw env.fault('S3_URL', `needs ${name} as well`);
    return value;
  };
  return {
    url: url.replace(/\/+$/, ''),
    region: env.get('S3_REGION') ?? 'us-east-1',
    accessKeyId: required('S3_ACCESS_KEY_ID'),
    secretAccessKey: required('S3_SECRET_ACCESS_KEY'),
  };
}

export function readDeployment(env: Environment, folder: string): Deployment {
  const read = (name: Variable, valid: (text: string) => boolean, expected: string) => {
    const text = env.get(name);
    if (text !== undefined && !valid(text)) throw env.fault(name, `must be ${expected}`);
    return text;
  };
  const integer = (name: Variable, min: number, max: number) => {
    const inRange = (text: string) => /^\d+$/.test(text) && +text >= min && +text <= max;
    const text = read(name, inRange, `a whole number from ${min} to ${max}`);
    return text === undefined ? undefined : Number(text);
  };
  const address = (name: Variable) =>
    read(name, (text) => isIP(text) > 0 || text === 'localhost', 'an address such as 0.0.0.0');
  const url = (name: Variable, schemes: string[], example: string) =>
    read(
      name,
      (text) => isUrl(text, schemes) && !/%(?![\da-f]{2})/i.test(text),
      `a URL such as ${example}, with any of #/?%@ in the password percent-encoded`,
    );
  const listOf = (text = '') => text.split(/[\s,]+/).filter(Boolean);

  const host = address('ELUDRIS_ADDRESS') ?? '127.0.0.1';
  const metricsPort = integer('METRICS_PORT', 1, 65535);
  return {
    dataFolder: resolve(folder, env.get('ELUDRIS_DATA') ?? 'data'),
    listen: {
      oprish: { host, port: integer('OPRISH_PORT', 1, 65535) ?? 7159 },
      pandemonium: {
        host: address('PANDEMONIUM_ADDRESS') ?? host,
        port: integer('PANDEMONIUM_PORT', 1, 65535) ?? 7160,
      },
      effis: { host, port: integer('EFFIS_PORT', 1, 65535) ?? 7161 },
    },
    voiceHosting: readVoiceHosting(env, {
      host: address('VOICE_ADDRESS') ?? host,
      port: integer('VOICE_PORT', 1, 65535) ?? 7162,
      turnPort: integer('VOICE_TURN_PORT', 1, 65535),
    }),
    metrics: metricsPort === undefined ? undefined : { host, port: metricsPort },
    databaseUrl: url('DATABASE_URL', ['mysql', 'mariadb'], 'mysql://user:password@host/eludris'),
    redisUrl: url('REDIS_URL', ['redis', 'rediss'], 'redis://host:6379'),
    s3: readS3(env),
    startupWaitMs: (integer('STARTUP_WAIT', 0, 3600) ?? 30) * 1000,
    trustedProxies: listOf(
      read(
        'TRUSTED_PROXIES',
        (text) => listOf(text).every(isAddressOrRange),
        'a list of addresses or ranges, such as 127.0.0.1, 10.0.0.0/8',
      ),
    ),
    clientIpHeader: (
      read('CLIENT_IP_HEADER', (text) => /^[\w-]+$/.test(text), 'the name of a header') ??
      'X-Forwarded-For'
    ).toLowerCase(),
    logLevel: (
      read(
        'LOG_LEVEL',
        (text) => LOG_LEVELS.includes(text.toLowerCase()),
        `one of ${LOG_LEVELS.join(', ')}`,
      ) ?? 'info'
    ).toLowerCase(),
  };
}

/** Where a service answers on this machine. */
export function localUrl(
  { listen, voiceHosting }: Deployment,
  service: ServiceName | 'voice',
): string {
  const { host, port } = service === 'voice' ? voiceHosting : listen[service];
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  const scheme = service === 'pandemonium' || service === 'voice' ? 'ws' : 'http';
  return `${scheme}://${isIP(reachable) === 6 ? `[${reachable}]` : reachable}:${port}`;
}
