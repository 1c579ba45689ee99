import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '@eludris/config';
import type { Database } from '@eludris/db';
import { repeat, seldomWhile, type Service } from '@eludris/http';
import type { Context } from '../context';
import { Indexer } from './indexer';

/** A longer pause makes for larger, cheaper batches. Searches read the newest messages themselves. */
const PAUSE_MS = 1000;

export function searchJobs({ database }: Context, log: Logger): Service[] {
  const indexer = new Indexer(database);
  let isStopping = false;
  const index = seldomWhile(database.isQuiet, async () => {
    while (!isStopping && (await indexer.step()));
  });
  const job = repeat('Indexing messages', PAUSE_MS, log, index);
  return [
    {
      stop() {
        isStopping = true;
        return job.stop();
      },
    },
  ];
}

/** Longer than another process's hold on the index lasts once it has stopped. */
const PATIENCE_MS = 5000;

/** For a command that has erased text. A running Oprish may do it instead, and is not waited for long. */
export async function applyPendingChanges(database: Database): Promise<void> {
  const indexer = new Indexer(database);
  const pending = database.db.selectFrom('search_changes').select('message_id').limit(1);
  for (let waitedMs = 0; waitedMs < PATIENCE_MS && (await pending.executeTakeFirst());) {
    if (await indexer.step()) continue;
    waitedMs += 100;
    await sleep(100);
  }
}
