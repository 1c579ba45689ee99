import { queriesOn, type Backend } from '../driver';
import type { Queries, Tables } from '../tables';
import type { Ledger, Recorder } from './ledger';
import { takeTurn, type Turn } from './turn';

export interface Work extends Recorder {
  db: Queries;
}

/** A change that reads and writes in its turn, with a round trip for each query. */
export interface Interactive {
  change(work: Work): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** A turn takes on no further change once it has lasted this long. */
const TURN_MS = 20;

async function runChange(
  { connection, ledger }: Turn,
  db: Queries,
  waiting: Interactive,
  isFirst: boolean,
): Promise<void> {
  const { newId, emit, afterCommit } = ledger;
  const forget = ledger.mark();
  if (!isFirst) await connection.run('savepoint before_change', []);
  try {
    const result = await waiting.change({ db, newId, emit, afterCommit });
    afterCommit(() => waiting.resolve(result));
  } catch (error) {
    if (isFirst) throw error;
    // If even this fails, the transaction is gone, and every change in it with it.
    await connection.run('rollback to before_change', []).catch((fault: unknown) => {
      waiting.reject(error);
      throw fault;
    });
    forget();
    // Not before the commit: a conflict may be with a neighbour that has yet to be stored.
    afterCommit(() => waiting.reject(error));
  }
}

/** Takes changes off the queue for one turn. Gives its ledger, if it has committed. */
export async function interactiveTurn(
  backend: Backend,
  queue: Interactive[],
): Promise<Ledger | undefined> {
  const taken: Interactive[] = [];
  let isOver = false;
  try {
    return await takeTurn(backend, [], async (turn) => {
      const lent = { ...turn.connection, release: () => undefined };
      const db = queriesOn<Tables>({
        ...backend,
        acquire: () =>
          isOver ? Promise.reject(new Error('The turn is over')) : Promise.resolve(lent),
      });
      const deadline = performance.now() + TURN_MS;
      for (let next; performance.now() < deadline && (next = queue.shift());)
        await runChange(turn, db, next, taken.push(next) === 1);
      return [];
    });
  } catch (error) {
    // When the turn could not even begin, the others would only wait as long for the same answer.
    for (const waiting of taken.length > 0 ? taken : queue.splice(0)) waiting.reject(error);
    return undefined;
  } finally {
    isOver = true;
  }
}
