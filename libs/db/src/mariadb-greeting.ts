import { errorCode } from '@eludris/todel';
import { createConnection, type Connection, type ConnectionOptions } from 'mysql2/promise';
import type { MariaDbAddress } from './mariadb-url';

export const CONNECT_TIMEOUT_MS = 10_000;

/** Opens a first connection, and gives the options with which it worked. */
export async function greetServer({
  options,
  isTlsOptional,
}: MariaDbAddress): Promise<{ connection: Connection; options: ConnectionOptions }> {
  try {
    const connection = await createConnection({
      connectTimeout: CONNECT_TIMEOUT_MS,
      charset: 'utf8mb4',
      ...options,
    });
    return { connection, options };
  } catch (error) {
    if (!isTlsOptional || errorCode(error) !== 'HANDSHAKE_NO_SSL_SUPPORT') throw error;
    return greetServer({ options: { ...options, ssl: undefined }, isTlsOptional: false });
  }
}
