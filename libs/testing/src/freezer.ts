import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onCleanUp } from './cleanup';
import type { TestProcess } from './processes';
import { Changes } from './waiting';

const LOCKS = /\bfor update\b/i;
const WRITES = /(^|;)\s*(insert|replace|update|delete)\b/i;
const COMMITS = /(^|;)\s*commit\s*$/i;
const ENDS = /(^|;)\s*(commit|rollback)\s*$/i;

/** Whether what a connection sends in its turn, in one piece, is the last before each point. */
const POINTS = {
  /** It holds the lock, and has written no row. */
  locked: (sql: string) => LOCKS.test(sql),
  /** The server has half of a statement, and waits for the rest. */
  sending: (sql: string) => WRITES.test(sql),
  /** It has written a row, and has not committed. */
  written: (sql: string) => WRITES.test(sql) && !COMMITS.test(sql),
  /** It has committed, and has told nobody. */
  committed: (sql: string) => COMMITS.test(sql),
};
export type TurnPoint = keyof typeof POINTS;

const HEADER_BYTES = 4;
const COM_QUERY = 3;

/** Splits what a client sends into MariaDB's packets. Only a query has any `sql`. */
function onPackets(client: Socket, take: (packet: Buffer, sql: string) => void): void {
  let rest = Buffer.alloc(0);
  client.on('data', (bytes) => {
    rest = Buffer.concat([rest, bytes]);
    while (rest.length >= HEADER_BYTES && rest.length >= HEADER_BYTES + rest.readUIntLE(0, 3)) {
      const packet = rest.subarray(0, HEADER_BYTES + rest.readUIntLE(0, 3));
      rest = rest.subarray(packet.length);
      const isQuery = packet[3] === 0 && packet[HEADER_BYTES] === COM_QUERY;
      take(packet, isQuery ? packet.toString('latin1', HEADER_BYTES + 1) : '');
    }
  });
}

/** Stands between a process and the test's MariaDB, and stops it at an exact point of a turn. */
export class Freezer {
  /** The database's URL with the proxy's port. */
  url = '';
  private trap: { process: TestProcess; point: TurnPoint } | undefined;
  private undo: (() => void) | undefined;
  private readonly changes = new Changes();

  static async start(databaseUrl: string): Promise<Freezer> {
    const freezer = new Freezer();
    const { port } = new URL(databaseUrl);
    const server = createServer({ noDelay: true }, (client) =>
      freezer.carry(client, connect({ port: Number(port), host: '127.0.0.1', noDelay: true })),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onCleanUp(() => server.close());
    freezer.url = databaseUrl.replace(`:${port}`, `:${(server.address() as AddressInfo).port}`);
    return freezer;
  }

  /** Resolves once the process has come to this point, and has been sent SIGSTOP. */
  async freezeAt(point: TurnPoint, process: TestProcess): Promise<void> {
    this.trap = { process, point };
    await this.changes.until(
      () => this.undo,
      () => `a turn to reach the point "${point}"`,
    );
  }

  thaw(): void {
    this.undo?.();
    this.undo = undefined;
  }

  private carry(client: Socket, server: Socket): void {
    let isInTurn = false;
    // A signal takes a moment. Nothing crosses a frozen connection, so that moment cannot matter.
    let held: (() => void)[] | undefined;
    const pass = (step: () => void) => (held ? held.push(step) : step());

    server.on('data', (bytes) => pass(() => client.write(bytes)));
    server.on('error', () => undefined).on('close', () => pass(() => client.end()));
    client.on('error', () => undefined).on('close', () => server.end());
    onPackets(client, (packet, sql) => {
      const { trap } = this;
      isInTurn ||= LOCKS.test(sql);
      if (trap && isInTurn && POINTS[trap.point](sql)) {
        trap.process.signal('SIGSTOP');
        const cut = trap.point === 'sending' ? packet.length >> 1 : packet.length;
        server.write(packet.subarray(0, cut));
        const steps = (held = [() => void server.write(packet.subarray(cut))]);
        this.trap = undefined;
        this.undo = () => {
          held = undefined;
          for (const step of steps) step();
          trap.process.signal('SIGCONT');
        };
        this.changes.notify();
      } else pass(() => server.write(packet));
      if (ENDS.test(sql)) isInTurn = false;
    });
  }
}
