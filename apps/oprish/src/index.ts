import { serve, type Dependencies, type Service } from '@eludris/http';
import { v03 } from '@eludris/todel';
import { getInstanceInfo, getRateLimits } from './instance/routes-v03';
import { createLobbyMessage } from './lobby/routes';

const MEBIBYTE = 1024 * 1024;

/** A code point can take this many bytes in JSON, as a pair of `\uXXXX` escapes. */
const MAX_BYTES_PER_CHARACTER = 12;

export function start(dependencies: Dependencies): Promise<Service> {
  const { config, bus } = dependencies;
  const longestText = Math.max(config.messageLimit, config.bioLimit) * MAX_BYTES_PER_CHARACTER;
  return serve(dependencies, {
    name: 'oprish',
    context: { config, bus },
    apis: [
      {
        prefix: '',
        routes: [getInstanceInfo, getRateLimits, ...(config.lobby ? [createLobbyMessage] : [])],
        limits: config.rateLimits.v03.oprish,
        presentError: v03.presentError,
      },
    ],
    health: { bus: bus.check },
    maxBodyBytes: Math.max(MEBIBYTE, longestText + MEBIBYTE / 2),
  });
}
