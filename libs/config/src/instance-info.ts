import { PREFIX, v03, VERSION, type InstanceInfo } from '@eludris/todel';
import type { Settings } from './settings';

/** What the instance says about itself, in Oprish's `GET /` and the gateway's HELLO. */
export function instanceInfoV03(settings: Settings): Omit<v03.InstanceInfo, 'rate_limits'> {
  return {
    instance_name: settings.instanceName,
    description: settings.description,
    version: v03.VERSION,
    message_limit: settings.messageLimit,
    oprish_url: settings.urls.oprish,
    pandemonium_url: settings.urls.pandemonium,
    effis_url: settings.urls.effis,
    file_size: settings.fileSize,
    attachment_file_size: settings.attachmentFileSize,
  };
}

export function instanceInfo(settings: Settings): InstanceInfo {
  const versioned = (url: string): string => url.replace(/\/+$/, '') + PREFIX;
  return {
    ...instanceInfoV03(settings),
    version: VERSION,
    bio_limit: settings.bioLimit,
    oprish_url: versioned(settings.urls.oprish),
    // Browsers of some age take no http URL for a WebSocket.
    pandemonium_url: versioned(settings.urls.pandemonium).replace(/^http/i, 'ws'),
    effis_url: versioned(settings.urls.effis),
    registration: settings.registration,
    members_invite: settings.membersInvite || undefined,
    verification: settings.verification,
    voice: settings.voice.enabled,
    federation: settings.federation.mode === 'off' ? undefined : settings.federation.host,
    lobby: settings.lobby,
    guest_browsing: settings.guestBrowsing,
    anonymous_uploads: settings.anonymousUploads,
    web_plugins: settings.webPlugins || undefined,
    email_address: settings.email?.address,
    sign_in: {
      passwords: settings.passwords,
      providers: settings.providers.map(({ id, name, createsAccounts }) => ({
        id,
        name,
        creates_accounts: createsAccounts,
      })),
    },
  };
}

/** The web client, as clients are told to reach it. */
export const appUrl = ({ urls }: Pick<Settings, 'urls'>): string =>
  `${urls.oprish.replace(/\/+$/, '')}/app`;
