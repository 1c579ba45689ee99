// The least that Node's HTTP server can do: one buffer and one header, with no routing or limit.
import { createServer } from 'node:http';

const [port, size] = process.argv.slice(2);
const bytes = Buffer.alloc(Number(size));
createServer((_request, response) =>
  setImmediate(() => response.writeHead(200, ['Content-Length', size]).end(bytes)),
).listen(Number(port), '127.0.0.1', () => console.log('listening'));
