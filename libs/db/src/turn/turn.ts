import type { Backend, Connection, Statement } from '../driver';
import { Ledger, type Counters } from './ledger';

export interface Turn {
  connection: Connection;
  ledger: Ledger;
  lastEvent: number;
  /** The rows for each of the queries that the turn was opened with. */
  answers: unknown[][];
}

const plain = (sql: string): Statement => ({ sql, parameters: [] });

/**
 * Locks the one `instance` row, lets `use` work, and commits. The lock and `queries` share one
 * round trip, and the statements that `use` gives share another with the events and the commit.
 */
export async function takeTurn(
  backend: Backend,
  queries: Statement[],
  use: (turn: Turn) => Statement[] | Promise<Statement[]>,
): Promise<Ledger> {
  const { engine } = backend;
  const connection = await backend.acquireWriter();
  try {
    // The lock comes first: MariaDB's view of the data is that of a transaction's first plain read.
    const [, [counters] = [], ...answers] = await connection.runAll([
      plain(backend.beginWrite),
      plain(`select last_id, last_event from instance${engine === 'mariadb' ? ' for update' : ''}`),
      ...queries,
    ]);
    const before = counters as Counters;
    const ledger = new Ledger(before);
    const writes = await use({ connection, ledger, lastEvent: before.last_event, answers });
    await connection.runAll([...writes, ...ledger.closingStatements(engine), plain('commit')]);
    return ledger;
  } catch (error) {
    // A full disk or a lost connection has rolled back already, and that error is the one to report.
    await connection.run('rollback', []).catch(() => undefined);
    throw error;
  } finally {
    connection.release();
  }
}
