/** Revolt's gateway, over the same sessions, feed and hub. */
import type { Dependencies } from '@eludris/http';
import { CLOSE_REASONS, TOO_MANY_CONNECTIONS } from '@eludris/todel';
import type { Parts } from '../conversation';
import type { Version } from '../versions';
import { errorOf, RevoltConversation } from './conversation';
import { Translator } from './translator';

/** Here typing comes in frames too, where `/v0.4` has a route for it. */
const FRAMES_PER_LIMIT = 5;

const ERRORS: Record<string, string | undefined> = {
  [CLOSE_REASONS.invalidCredentials]: 'InvalidSession',
  [CLOSE_REASONS.serverError]: 'InternalError',
  [TOO_MANY_CONNECTIONS]: 'LabelMe',
};

export function revoltVersion(dependencies: Dependencies, parts: Parts): Version {
  const { limit, reset_after } = dependencies.config.rateLimits.v04.pandemonium;
  const translator = new Translator(dependencies, parts.feed);
  const greeted = new WeakSet<object>();
  return {
    rateLimit: { reset_after, limit: limit * FRAMES_PER_LIMIT },
    closeReasons: CLOSE_REASONS,
    startsInLobby: false,
    // An Error says why it could not authenticate. Later, one would end a bot that has no listener for it.
    lastWords(connection, reason) {
      const error = !greeted.has(connection) && ERRORS[reason];
      return error ? errorOf(error) : undefined;
    },
    converse: (connection, query) =>
      new RevoltConversation({ ...dependencies, ...parts, translator, greeted }, connection).start(
        query,
      ),
  };
}
