import type { RateLimits, Registration } from '@eludris/todel';
import { localUrl, type Deployment, type ServiceName } from './deployment';
import { resolveFederation, type FederationSettings } from './federation';
import { resolveRateLimits, scaled } from './rate-limits';
import type { SettingsFile } from './schema';
import { parseSize } from './size';
import { resolveVoice, type VoiceSettings } from './voice';

/** An OpenID Connect provider. */
export interface Provider {
  id: string;
  name: string;
  issuer: string;
  clientId: string;
  clientSecret: string | undefined;
  clientAuth: 'post' | 'basic';
  scopes: string;
  createsAccounts: boolean;
}

const providersIn = ({ sign_in }: SettingsFile): Provider[] =>
  Object.entries(sign_in?.providers ?? {}).map(([id, provider]) => ({
    id,
    name: provider.name ?? id,
    issuer: provider.issuer.trim(),
    clientId: provider.client_id.trim(),
    clientSecret: provider.client_secret?.trim(),
    clientAuth: provider.client_auth ?? 'post',
    scopes: [...new Set(['openid', ...(provider.scopes ?? 'email profile').split(/[\s,]+/)])]
      .join(' ')
      .trim(),
    createsAccounts: provider.create_accounts ?? false,
  }));

/** Eludris.toml with every default filled in and every size in bytes. */
export interface Settings {
  instanceName: string;
  description: string | null;
  /** What the instance advertises, which may differ from where it listens. */
  urls: Record<ServiceName, string>;
  rateLimits: RateLimits;
  registration: Registration;
  /** Whether a sphere's invite also lets someone sign up, where that takes an invite. */
  membersInvite: boolean;
  verification: boolean;
  passwords: boolean;
  providers: Provider[];
  lobby: boolean;
  webClient: boolean;
  webPlugins: boolean;
  revolt: boolean;
  guestBrowsing: boolean;
  messageLimit: number;
  bioLimit: number;
  heartbeatIntervalMs: number;
  resumeWindowMs: number;
  resumeEvents: number;
  /** On each gateway process. */
  connectionsPerUser: number;
  connectionsPerAddress: number;
  anonymousUploads: boolean;
  quotas: { user?: number; anonymous?: number; instance?: number; peer?: number };
  minFreeDisk: number;
  fileSize: number;
  attachmentFileSize: number;
  proxyFileSize: number;
  stripMetadata: boolean;
  renditionCacheSize: number;
  memoryCacheSize: number;
  uploadStallMs: number;
  voice: VoiceSettings;
  federation: FederationSettings;
  outbound: { enabled: boolean; allow: string[] };
  email: SettingsFile['email'];
}

export function resolveSettings(file: SettingsFile, deployment: Deployment): Settings {
  const { oprish = {}, pandemonium = {}, effis = {} } = file;
  const urlOf = (service: ServiceName): string =>
    file[service]?.url?.trim() || localUrl(deployment, service);
  const federation = resolveFederation(file, urlOf('oprish'));
  const ofPeers = federation.mode !== 'off' && { peer: file.federation?.quotas?.storage ?? '10GB' };
  const { registration = 'open' } = file;
  // An instance that chooses its members gives strangers nothing unless it says so.
  const isOpen = registration === 'open';
  const guestBrowsing = oprish.guest_browsing ?? isOpen;

  return {
    instanceName: file.instance_name,
    description: file.description ?? null,
    urls: { oprish: urlOf('oprish'), pandemonium: urlOf('pandemonium'), effis: urlOf('effis') },
    rateLimits: resolveRateLimits(file, guestBrowsing),
    registration,
    membersInvite: registration === 'invite' && (file.members_invite ?? false),
    verification: file.verification ?? true,
    passwords: file.sign_in?.passwords ?? true,
    providers: providersIn(file),
    lobby: oprish.lobby ?? isOpen,
    webClient: oprish.web_client ?? true,
    webPlugins: oprish.web_plugins ?? false,
    revolt: file.revolt?.enabled ?? true,
    guestBrowsing,
    messageLimit: oprish.message_limit ?? 2048,
    bioLimit: oprish.bio_limit ?? 250,
    heartbeatIntervalMs: (pandemonium.heartbeat_interval ?? 45) * 1000,
    resumeWindowMs: (pandemonium.resume_window ?? 300) * 1000,
    resumeEvents: pandemonium.resume_events ?? 20_000,
    connectionsPerUser: scaled(file, pandemonium.connections_per_user ?? 100),
    connectionsPerAddress: scaled(file, pandemonium.connections_per_address ?? 5000),
    anonymousUploads: effis.anonymous_uploads ?? isOpen,
    quotas: Object.fromEntries(
      Object.entries({ ...effis.quotas, ...ofPeers }).map(([name, size]) => [
        name,
        parseSize(size),
      ]),
    ),
    minFreeDisk: parseSize(effis.min_free_disk ?? '250MB'),
    fileSize: parseSize(effis.file_size ?? '20MB'),
    attachmentFileSize: parseSize(effis.attachment_file_size ?? '100MB'),
    proxyFileSize: parseSize(effis.proxy_file_size ?? '50MB'),
    stripMetadata: effis.strip_metadata ?? true,
    renditionCacheSize: parseSize(effis.rendition_cache_size ?? '1GB'),
    memoryCacheSize: parseSize(effis.memory_cache_size ?? '64MB'),
    uploadStallMs: (effis.upload_stall_timeout ?? 30) * 1000,
    voice: resolveVoice(file),
    federation,
    outbound: { enabled: true, allow: [], ...file.outbound },
    email: file.email,
  };
}
