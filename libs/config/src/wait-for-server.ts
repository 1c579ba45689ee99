import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '@eludris/todel';
import type { Logger } from './logger';
import { SetupError, withoutPassword } from './setup-error';

const RETRY_MS = 250;

interface Server {
  /** The variable that names it. */
  variable: string;
  url: string;
  waitMs: number;
  log: Logger;
  /** Whether an error means "not up yet", as opposed to a refusal that waiting cannot cure. */
  isTransient: (error: unknown) => boolean;
}

/** Tries `connect` until it works: containers start in any order. */
export async function waitForServer(server: Server, connect: () => Promise<void>): Promise<void> {
  const name = `${withoutPassword(server.url)} (${server.variable})`;
  const deadline = Date.now() + server.waitMs;
  for (let attempt = 1; ; attempt++) {
    try {
      await connect();
      return;
    } catch (error) {
      if (!server.isTransient(error)) {
        throw new SetupError(`Cannot use ${name}: ${errorMessage(error)}`);
      }
      if (Date.now() >= deadline) {
        throw new SetupError(
          `Cannot reach ${name} after ${server.waitMs / 1000} s: ${errorMessage((error as Error).cause ?? error)}`,
        );
      }
      if (attempt === 1) server.log.info(`Waiting for ${name}`);
      await sleep(RETRY_MS);
    }
  }
}
