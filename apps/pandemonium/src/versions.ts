import { instanceInfoV03, type Settings } from '@eludris/config';
import { v03 } from '@eludris/todel';
import type { Protocol } from './connection';
import { frameOf } from './frame';

export interface Version extends Protocol {
  hello: Buffer;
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
  return { rateLimit: rate_limit, closeReasons: v03.CLOSE_REASONS, hello: frameOf(hello) };
}
