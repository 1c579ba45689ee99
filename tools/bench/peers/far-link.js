// A TCP proxy that holds bytes for half a round trip each way. `GET /count` says how many messages have crossed.
import { connect, createServer } from 'node:net';

const MARK = '"op":"MESSAGE_CREATE"';

const [port, targetPort, roundTripMs] = process.argv.slice(2).map(Number);
const later = (action) => setTimeout(action, roundTripMs / 2);
let count = 0;

createServer({ noDelay: true }, (near) => {
  const far = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
  for (const [from, to] of [
    [near, far],
    [far, near],
  ])
    from.on('error', () => undefined).on('close', () => later(() => to.end()));
  far.on('data', (bytes) => later(() => near.write(bytes)));
  let tail = '';
  near.on('data', (bytes) => {
    const text = tail + bytes.toString('latin1');
    if (text.startsWith('GET /count')) return near.end(`HTTP/1.0 200 OK\r\n\r\n${count}`);
    count += text.split(MARK).length - 1;
    tail = text.slice(1 - MARK.length);
    later(() => far.write(bytes));
  });
}).listen(port, '127.0.0.1', () => console.log('listening'));
