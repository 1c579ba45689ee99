import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { onCleanUp } from '@eludris/testing';
import { readBytes } from './json-body';

const MAX_BYTES = 8;

const sized = (body) => [`Content-Length: ${body.length}`, body];
const chunked = (body) => [
  'Transfer-Encoding: chunked',
  `${[...body].map((letter) => `1\r\n${letter}\r\n`).join('')}0\r\n\r\n`,
];

/** A request of which only the head has come, and the socket that sends the rest. */
async function openRequest(header) {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const socket = connect(server.address().port, '127.0.0.1');
  onCleanUp(() => {
    socket.destroy();
    server.close();
  });
  socket.write(`POST / HTTP/1.1\r\nHost: localhost\r\n${header}\r\n\r\n`);
  const [request] = await once(server, 'request');
  return { request, socket };
}

async function readOnceComplete([header, body]) {
  const { request, socket } = await openRequest(header);
  socket.write(body);
  while (!request.complete) await nextTurn();
  return String(await readBytes(request, MAX_BYTES));
}

async function readAsItComes([header, body]) {
  const { request, socket } = await openRequest(header);
  const reading = readBytes(request, MAX_BYTES);
  socket.write(body);
  return String(await reading);
}

describe.each([
  ['is there already', readOnceComplete],
  ['is still to come', readAsItComes],
])('a body that %s', (_name, read) => {
  describe.each([
    ['with a length', sized],
    ['in chunks', chunked],
  ])('%s', (_framing, frame) => {
    it.each(['', '12345678'])('is read whole: %j', async (body) => {
      expect(await read(frame(body))).toBe(body);
    });

    it('is refused one byte past the limit', async () => {
      await expect(read(frame('123456789'))).rejects.toMatchObject({ status: 413 });
    });
  });
});

it('says that a body was cut off', async () => {
  const { request, socket } = await openRequest('Content-Length: 8');
  const reading = readBytes(request, MAX_BYTES);
  socket.end('1234');
  await expect(reading).rejects.toMatchObject({ status: 400 });
});
