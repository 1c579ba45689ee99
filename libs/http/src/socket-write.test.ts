import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { onCleanUp } from '@eludris/testing';
import { descriptorOf, writeTo } from './socket-write';

it("writes nothing to the socket that has taken over a closed one's descriptor", async () => {
  const server = createServer().listen(0, '127.0.0.1');
  onCleanUp(() => server.close());
  await once(server, 'listening');
  async function open() {
    const near = connect(server.address().port, '127.0.0.1');
    const [[far]] = await Promise.all([once(server, 'connection'), once(near, 'connect')]);
    return { near, far };
  }
  const [closed, other] = [await open(), await open()];

  closed.near.destroy();
  writeTo(closed.near, descriptorOf(other.near), Buffer.from('for the closed one'));
  writeTo(other.near, descriptorOf(other.near), Buffer.from('its own'));
  other.near.end();
  expect(await Promise.all([text(closed.far), text(other.far)])).toEqual(['', 'its own']);
});
