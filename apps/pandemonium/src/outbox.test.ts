import { once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { onCleanUp } from '@eludris/testing';
import fc from 'fast-check';
import { WebSocket, WebSocketServer } from 'ws';
import { Connection } from './connection';
import { decode, Encoded } from './formats';
import { Outbox } from './outbox';

/** Two of each, so that some clients can share their bytes and some cannot. */
const CHOICES = ['json', 'msgpack'].flatMap((format) =>
  [false, false, true, true].map((bulk) => ({ format, bulk })),
);

const PROTOCOL = { closeReasons: { serverError: 'Server error' } };

async function connectClients(log = console) {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onCleanUp(() => server.close());
  await once(server, 'listening');
  const outbox = new Outbox(log);
  const clients = [];
  for (const choices of CHOICES) {
    const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}`);
    onCleanUp(() => socket.terminate());
    const [[webSocket, request]] = await Promise.all([
      once(server, 'connection'),
      once(socket, 'open'),
    ]);
    const heard = [];
    socket.on('message', (data, isBinary) => {
      expect(isBinary).toBe(choices.format === 'msgpack');
      const payload = decode(data, isBinary, choices.format);
      for (const { d } of choices.bulk && payload.op === 'BULK' ? payload.d : [payload])
        heard.push(d);
      socket.emit('heard');
    });
    clients.push({
      connection: new Connection(webSocket, request.socket, outbox, PROTOCOL, choices),
      socket,
      async take(count) {
        while (heard.length < count) await once(socket, 'heard');
        return heard.splice(0);
      },
    });
  }
  return clients;
}

it('gives each client its own events in order, whoever shares which of them', async () => {
  const clients = await connectClients();
  const steps = fc.array(
    fc.record({
      to: fc.oneof(fc.constant(clients), fc.shuffledSubarray(clients)),
      how: fc.constantFrom('deliver', 'deliver', 'deliver', 'send'),
      // The same event may be queued twice.
      event: fc.nat(3),
      pauses: fc.nat(4).map((n) => n === 0),
    }),
    { maxLength: 20 },
  );
  const events = [0, 1, 2, 3].map((d) => new Encoded({ op: 'NUMBER', d }));
  const last = new Encoded({ op: 'NUMBER', d: -1 });

  await fc.assert(
    fc.asyncProperty(steps, async (plan) => {
      for (const { to, how, event, pauses } of plan) {
        for (const { connection } of to) connection[how](events[event]);
        if (pauses) await nextTurn();
      }
      for (const { connection } of clients) connection.deliver(last);
      for (const client of clients) {
        const own = plan.filter(({ to }) => to.includes(client)).map(({ event }) => event);
        expect(await client.take(own.length + 1)).toEqual([...own, -1]);
      }
    }),
  );
});

it('keeps the order for a client whose socket is full, and does not hold up its neighbour', async () => {
  const [slow, quick] = await connectClients();
  slow.connection.backlogLimit = Infinity;
  slow.socket.pause();
  const padding = 'x'.repeat(1024 * 1024);
  const numbers = Array.from({ length: 24 }, (_, n) => n);

  for (const d of numbers) {
    const event = new Encoded({ op: 'NUMBER', d, padding });
    for (const { connection } of [slow, quick]) connection.deliver(event);
    expect(await quick.take(1)).toEqual([d]);
  }
  expect(slow.connection.clearDescriptor()).toBe(-1);

  slow.socket.resume();
  expect(await slow.take(numbers.length)).toEqual(numbers);
});

it('closes only those for whom an event cannot be encoded', async () => {
  const logged = [];
  const clients = await connectClients({ error: ({ err }) => logged.push(err.message) });
  const [json, packed] = [clients.slice(0, 4), clients.slice(4)];
  const event = Object.defineProperty(new Encoded({ op: 'NUMBER', d: 1 }), 'msgpack', {
    get() {
      throw new RangeError('Too deep');
    },
  });
  const closes = Promise.all(packed.map(({ socket }) => once(socket, 'close')));

  for (const { connection } of [...packed, ...json]) connection.deliver(event);

  for (const client of json) expect(await client.take(1)).toEqual([1]);
  for (const [, reason] of await closes) expect(String(reason)).toBe('Server error');
  expect(logged).toContain('Too deep');
});
