import type { Logger } from '@eludris/config';
import type { Service } from './serve';

/** Runs a background job now and then after each pause. A run of failures is logged once. */
export function repeat(
  name: string,
  pauseMs: number,
  log: Logger,
  job: () => Promise<void>,
): Service {
  let timer: NodeJS.Timeout | undefined;
  let isFailing = false;

  async function run(): Promise<void> {
    try {
      await job();
      isFailing = false;
    } catch (error) {
      if (!isFailing) log.warn({ err: error }, `${name} failed, and will be tried again`);
      isFailing = true;
    }
    timer = setTimeout(() => void (running = run()), pauseMs);
  }
  let running = run();

  return {
    async stop() {
      await running;
      clearTimeout(timer);
    },
  };
}

const QUIET_ROUNDS_PER_RUN = 5;

/**
 * Looking for work is most of what an idle instance costs. A process that has been quiet has left
 * itself none, and looks less often for what has expired or what another has left behind.
 */
export function seldomWhile(isQuiet: () => boolean, job: () => Promise<void>): () => Promise<void> {
  let rounds = 0;
  return async () => {
    if (isQuiet() && ++rounds < QUIET_ROUNDS_PER_RUN) return;
    rounds = 0;
    await job();
  };
}
