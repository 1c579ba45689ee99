import Sqlite from 'better-sqlite3';
import { createConnection } from 'mysql2/promise';

/** Runs one statement on a MariaDB, given its URL, or on an SQLite file, given its path. */
export async function queryDatabase(location: string, sql: string): Promise<unknown> {
  if (location.startsWith('mysql:')) {
    const connection = await createConnection({ uri: location, supportBigNumbers: true });
    return (await connection.query(sql).finally(() => connection.end()))[0];
  }
  const file = new Sqlite(location, { timeout: 30_000 });
  try {
    const statement = file.prepare(sql);
    return statement.reader ? statement.all() : statement.run();
  } finally {
    file.close();
  }
}
