import { createConnection } from 'mysql2/promise';
import { median } from './report';
import { startPeer } from './systems';

/** The same database, 1 ms further away. */
export async function startSlowLink(databaseUrl: string): Promise<string> {
  const { port } = new URL(databaseUrl);
  const link = await startPeer('slow-link', port);
  return databaseUrl.replace(`:${port}`, `:${link.port}`);
}

/** Asks for nothing, over and over for half a second, on this many connections. */
export async function roundTrips(
  uri: string,
  atOnce: number,
): Promise<{ ms: number; perSecond: number }> {
  const connections = await Promise.all(
    Array.from({ length: atOnce }, () => createConnection({ uri })),
  );
  const times: number[] = [];
  const started = performance.now();
  await Promise.all(
    connections.map(async (connection) => {
      for (let asked = started; asked < started + 500; asked = performance.now()) {
        await connection.ping();
        times.push(performance.now() - asked);
      }
      await connection.end();
    }),
  );
  return { ms: median(times), perSecond: (times.length * 1000) / (performance.now() - started) };
}
