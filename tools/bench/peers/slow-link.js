// A TCP proxy that holds all that a client sends for 1 ms, and so adds that to each round trip.
import { connect, createServer } from 'node:net';

const DELAY_MS = 1;
/** Timers are only good to 1 ms, so it sleeps in slices, and reads its sockets between them. */
const SLICE_MS = 0.2;

const [port, targetPort] = process.argv.slice(2).map(Number);
const neverSet = new Int32Array(new SharedArrayBuffer(4));
const held = [];

function release() {
  Atomics.wait(neverSet, 0, 0, Math.min(SLICE_MS, held[0].due - performance.now()));
  while (held[0]?.due <= performance.now()) {
    const { to, bytes } = held.shift();
    to.write(bytes);
  }
  if (held.length > 0) setImmediate(release);
}

createServer({ noDelay: true }, (near) => {
  const far = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
  far.on('error', () => near.destroy()).pipe(near);
  near.on('error', () => undefined).on('close', () => far.destroy());
  near.on('data', (bytes) => {
    if (held.push({ to: far, bytes, due: performance.now() + DELAY_MS }) === 1)
      setImmediate(release);
  });
}).listen(port, '127.0.0.1', () => console.log('listening'));
