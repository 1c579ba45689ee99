// The usual Node way to do what we do: one process takes posts, and another holds the sockets.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { createAdapter } from '@socket.io/redis-adapter';
import { Emitter } from '@socket.io/redis-emitter';
import { Redis } from 'ioredis';
import { Server } from 'socket.io';

const [port, role, redisUrl] = process.argv.slice(2);
const redis = new Redis(redisUrl, { protocol: 2 });
const server = createServer();

if (role === 'gateway') {
  new Server(server, { adapter: createAdapter(redis, redis.duplicate()), pingInterval: 3_600_000 });
} else {
  const emitter = new Emitter(redis);
  server.on('request', async (request, response) => {
    emitter.emit('MESSAGE_CREATE', JSON.parse(await text(request)));
    response.end();
  });
}
server.listen({ port: Number(port), host: '127.0.0.1', backlog: 8192 }, () =>
  console.log('listening'),
);
