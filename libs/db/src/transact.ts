import {
  nextId,
  type Audience,
  type GatewayEvent,
  type Id,
  type LoggedEvent,
} from '@eludris/todel';
import { sql } from 'kysely';
import type { Engine } from './driver';
import type { Queries } from './tables';

export interface Work {
  db: Queries;
  newId: () => Id;
  /** Records an event with the change. It is published after the commit, or never. */
  emit: (audience: Audience, payload: GatewayEvent) => void;
  afterCommit: (action: () => void) => void;
}

/** Runs `change` in a transaction. It must do nothing slow, as every other writer waits for it. */
export type Transact = <Result>(change: (work: Work) => Promise<Result>) => Promise<Result>;

/** Hears of committed events, as the JSON of each `LoggedEvent`. */
export type Announce = (events: string[]) => void;

interface Waiting {
  change(work: Work): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

const MAX_BATCH = 64;
/** Far below the 16 MB that MariaDB takes in one statement by default. */
const INSERT_CHARACTERS = 1_000_000;

async function recordEvents(db: Queries, firstSeq: number, bodies: string[]): Promise<void> {
  const rows = bodies.map((body, at) => ({ seq: firstSeq + at, at: Date.now(), body }));
  while (rows.length > 0) {
    let size = 0;
    const fitting = rows.findIndex(
      ({ body }, at) => (size += body.length) > INSERT_CHARACTERS || at === 500,
    );
    await db
      .insertInto('events')
      .values(rows.splice(0, fitting < 0 ? rows.length : fitting || 1))
      .execute();
  }
}

/** Runs changes in one transaction. Gives its events, and what to do once it has committed. */
async function runBatch(db: Queries, engine: Engine, batch: Waiting[]) {
  const before = await db
    .selectFrom('instance')
    .select(['last_id', 'last_event'])
    .$if(engine === 'mariadb', (query) => query.forUpdate())
    .executeTakeFirstOrThrow();
  let lastId = before.last_id;
  const events: string[] = [];
  const outcomes: (() => void)[] = [];

  for (const [at, waiting] of batch.entries()) {
    const savepoint = sql.raw(`change_${at}`);
    const marks = { events: events.length, outcomes: outcomes.length };
    const work: Work = {
      db,
      newId: () => (lastId = nextId(lastId, Date.now())),
      emit(audience, payload) {
        if (audience.to.length === 0) return;
        const seq = before.last_event + events.length + 1;
        events.push(
          JSON.stringify({ seq, at: Date.now(), ...audience, payload } satisfies LoggedEvent),
        );
      },
      afterCommit: (action) => outcomes.push(action),
    };
    if (batch.length > 1) await sql`savepoint ${savepoint}`.execute(db);
    try {
      const result = await waiting.change(work);
      outcomes.push(() => waiting.resolve(result));
    } catch (error) {
      if (batch.length === 1) throw error;
      // If even this fails, the transaction is gone, and every change in it with it.
      await sql`rollback to ${savepoint}`.execute(db).catch((fault: unknown) => {
        waiting.reject(error);
        throw fault;
      });
      events.length = marks.events;
      // Not before the commit: a conflict may be with a neighbour that has yet to be stored.
      outcomes.splice(marks.outcomes, Infinity, () => waiting.reject(error));
    }
  }

  await recordEvents(db, before.last_event + 1, events);
  if (lastId !== before.last_id || events.length > 0) {
    const last_event = before.last_event + events.length;
    await db.updateTable('instance').set({ last_id: lastId, last_event }).execute();
  }
  return { events, outcomes };
}

/**
 * Writers on all processes take turns, by locking the one `instance` row. So a check and the
 * write that depends on it cannot race, and IDs and events are numbered in the order of commits.
 * Changes that queue up meanwhile share the next transaction, and its one flush to disk.
 */
export function createTransact(pool: Queries, engine: Engine, announce: Announce): Transact {
  const queue: Waiting[] = [];
  let isRunning = false;

  async function drain(): Promise<void> {
    isRunning = true;
    while (queue.length > 0) {
      const batch = queue.splice(0, MAX_BATCH);
      try {
        const { events, outcomes } = await pool
          .transaction()
          .execute((db) => runBatch(db, engine, batch));
        if (events.length > 0) announce(events);
        for (const outcome of outcomes) outcome();
      } catch (error) {
        for (const waiting of batch) waiting.reject(error);
      }
    }
    isRunning = false;
  }

  return (change) =>
    new Promise((resolve, reject) => {
      queue.push({ change, resolve, reject });
      if (!isRunning) void drain();
    });
}
