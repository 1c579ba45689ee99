import { join } from 'node:path';
import {
  CompiledQuery,
  Kysely,
  MysqlAdapter,
  MysqlIntrospector,
  MysqlQueryCompiler,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type DatabaseConnection,
  type Dialect,
  type Driver,
  type QueryResult,
} from 'kysely';

export type Engine = 'sqlite' | 'mariadb';

export const sqlitePath = (dataFolder: string): string => join(dataFolder, 'eludris.db');

export interface Statement {
  sql: string;
  parameters: readonly unknown[];
}

/** Roughly the characters that values take up in a statement. */
export const sizeOf = (values: readonly unknown[]): number =>
  values.reduce<number>(
    (size, value) => size + (typeof value === 'string' ? value.length : 0) + 20,
    0,
  );

export interface Connection {
  run(sql: string, parameters: readonly unknown[]): Promise<QueryResult<unknown>>;
  /** Gives the rows of each statement, and stops at the first that fails. Only for the writer. */
  runAll(statements: Statement[]): Promise<unknown[][]>;
  release(): void;
}

/** What differs between the two databases, below the SQL. */
export interface Backend {
  engine: Engine;
  beginWrite: string;
  /** Starts a read-only transaction that sees one moment in time. */
  beginSnapshot: string;
  acquire(): Promise<Connection>;
  /** The turn has a connection of its own, so that it never waits for readers. */
  acquireWriter(): Promise<Connection>;
  /** Gets what has been deleted out of the database's files, where that takes more than deleting it. */
  wipeDeleted?(options?: { atAnySize: boolean }): Promise<void>;
  /** The same, once, for what was deleted before deletions were overwritten. */
  wipeOlder?(): Promise<void>;
  close(): Promise<void>;
}

class KyselyConnection implements DatabaseConnection {
  constructor(readonly inner: Connection) {}

  executeQuery<Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> {
    return this.inner.run(sql, parameters) as Promise<QueryResult<Row>>;
  }

  streamQuery(): never {
    throw new Error('A stream would hold its connection for too long. Read in pages.');
  }
}

// Kysely's own drivers can neither begin with SQLite's write lock nor tell an outage from a bug.
function driverFor(backend: Backend): Driver {
  const run = async (connection: DatabaseConnection, statement: string): Promise<void> => {
    await connection.executeQuery(CompiledQuery.raw(statement));
  };
  return {
    init: () => Promise.resolve(),
    acquireConnection: async () => new KyselyConnection(await backend.acquire()),
    releaseConnection: (connection: KyselyConnection) =>
      Promise.resolve(connection.inner.release()),
    beginTransaction: (connection, { accessMode }) =>
      run(connection, accessMode === 'read only' ? backend.beginSnapshot : backend.beginWrite),
    commitTransaction: (connection) => run(connection, 'commit'),
    // A full disk or a lost connection has rolled back already, and that error is the one to report.
    rollbackTransaction: (connection) => run(connection, 'rollback').catch(() => undefined),
    destroy: () => backend.close(),
  };
}

const SQL_FLAVOURS: Record<Engine, Omit<Dialect, 'createDriver'>> = {
  sqlite: {
    createAdapter: () => new SqliteAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  },
  mariadb: {
    createAdapter: () => new MysqlAdapter(),
    createQueryCompiler: () => new MysqlQueryCompiler(),
    createIntrospector: (db) => new MysqlIntrospector(db),
  },
};

export const queriesOn = <Schema>(backend: Backend): Kysely<Schema> =>
  new Kysely<Schema>({
    dialect: { ...SQL_FLAVOURS[backend.engine], createDriver: () => driverFor(backend) },
  });
