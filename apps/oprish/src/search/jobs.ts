import type { Logger } from '@eludris/config';
import { repeat, type Service } from '@eludris/http';
import type { Context } from '../context';
import { Indexer } from './indexer';

/** A longer pause makes for larger, cheaper batches. Searches read the newest messages themselves. */
const PAUSE_MS = 1000;

export function searchJobs({ database }: Context, log: Logger): Service[] {
  const indexer = new Indexer(database);
  let isStopping = false;
  const job = repeat('Indexing messages', PAUSE_MS, log, async () => {
    while (!isStopping && (await indexer.step()));
  });
  return [
    {
      stop() {
        isStopping = true;
        return job.stop();
      },
    },
  ];
}
