import { nextId, type Id } from '@eludris/todel';
import pLimit from 'p-limit';
import type { Engine } from './driver';
import type { Queries } from './tables';

export interface Work {
  db: Queries;
  newId: () => Id;
}

/** Runs `change` in a transaction. It must do nothing slow, as every other writer waits for it. */
export type Transact = <Result>(change: (work: Work) => Promise<Result>) => Promise<Result>;

/**
 * Writers on all processes take turns, by locking the one `instance` row. So a check and the
 * write that depends on it cannot race, and IDs grow in the order of commits.
 */
export function createTransact(pool: Queries, engine: Engine): Transact {
  // Waiting here keeps the pool's connections free for readers.
  const inTurn = pLimit(1);

  return (change) =>
    inTurn(() =>
      pool.transaction().execute(async (db) => {
        const before = await db
          .selectFrom('instance')
          .select('last_id')
          .$if(engine === 'mariadb', (query) => query.forUpdate())
          .executeTakeFirstOrThrow();

        let lastId = before.last_id;
        const result = await change({ db, newId: () => (lastId = nextId(lastId, Date.now())) });
        if (lastId !== before.last_id) {
          await db.updateTable('instance').set({ last_id: lastId }).execute();
        }
        return result;
      }),
    );
}
