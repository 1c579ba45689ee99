import { instanceInfo, instanceInfoV03, type Settings } from '@eludris/config';
import { CLOSE_REASONS, v03, type ServerPayload } from '@eludris/todel';
import type { Connection, Protocol } from './connection';
import { Encoded } from './formats';

export interface Version extends Protocol {
  hello?: Encoded;
  startsInLobby: boolean;
  /** For a dialect that answers a connection's frames by itself. */
  converse?(connection: Connection, query: URLSearchParams): void;
}

export function rootVersion(settings: Settings): Version {
  const rate_limit = settings.rateLimits.v03.pandemonium;
  const hello: v03.ServerPayload = {
    op: 'HELLO',
    d: {
      heartbeat_interval: settings.heartbeatIntervalMs,
      instance_info: instanceInfoV03(settings),
      rate_limit,
      pandemonium_info: { url: settings.urls.pandemonium, rate_limit },
    },
  };
  return {
    rateLimit: rate_limit,
    closeReasons: v03.CLOSE_REASONS,
    hello: new Encoded(hello),
    startsInLobby: true,
  };
}

export function currentVersion(settings: Settings): Version {
  const rate_limit = settings.rateLimits.v04.pandemonium;
  const hello: ServerPayload = {
    op: 'HELLO',
    d: {
      heartbeat_interval: settings.heartbeatIntervalMs,
      instance_info: instanceInfo(settings),
      rate_limit,
    },
  };
  return {
    rateLimit: rate_limit,
    closeReasons: CLOSE_REASONS,
    hello: new Encoded(hello),
    startsInLobby: false,
  };
}
