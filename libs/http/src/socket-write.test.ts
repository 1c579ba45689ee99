import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { buffer, text } from 'node:stream/consumers';
import { onCleanUp } from '@eludris/testing';
import { descriptorOf, isClear, writeAllTo, writeAtOnce, writeStateOf } from './socket-write';

async function openPair() {
  const server = createServer().listen(0, '127.0.0.1');
  onCleanUp(() => server.close());
  await once(server, 'listening');
  const near = connect(server.address().port, '127.0.0.1');
  const [[far]] = await Promise.all([once(server, 'connection'), once(near, 'connect')]);
  return { near, far };
}

it("gives up a socket's descriptor as soon as it closes, since another may get the number", async () => {
  const { near, far } = await openPair();
  expect(isClear(writeStateOf(near))).toBe(true);
  expect(writeAtOnce(descriptorOf(near), Buffer.from('Hello'))).toBe(5);

  near.destroy();
  expect(isClear(writeStateOf(near))).toBe(false);
  expect(await text(far)).toBe('Hello');
});

it('keeps bytes in order when the kernel takes only some', async () => {
  const { near, far } = await openPair();
  const pieces = [Buffer.from('head'), Buffer.alloc(32 * 1024 * 1024, 'body'), Buffer.from('tail')];
  writeAllTo(near, pieces);
  expect(isClear(writeStateOf(near))).toBe(false);
  writeAllTo(near, [Buffer.from('next')]);
  near.end();

  const expected = Buffer.concat([...pieces, Buffer.from('next')]);
  expect((await buffer(far)).equals(expected)).toBe(true);
});
