import { randomUUID } from 'node:crypto';
import { connect } from 'node:net';
import { sentence } from './sentences';

export interface Sender {
  token: string;
  channel: number;
}

export interface Load {
  url: string;
  senders: Sender[];
  /** Whether each message has an Idempotency-Key, as those of the client library do. */
  hasKeys?: boolean;
}

/** Made beforehand, to keep the generator cheap. */
const bodies: string[] = [];
let sent = 0;

function requestOf({ token, channel }: Sender, hasKey = false): string {
  const body = bodies[sent++ % bodies.length] ?? '';
  return (
    `POST /v0.4/channels/${channel}/messages HTTP/1.1\r\nHost: localhost\r\n` +
    `Authorization: ${token}\r\n${hasKey ? `Idempotency-Key: ${randomUUID()}\r\n` : ''}` +
    `Content-Type: application/json\r\nContent-Length: ${body.length}\r\n\r\n${body}`
  );
}

/** Sends one message after another on one connection. Gives how many were answered with 200. */
function keepSending({ url, hasKeys }: Load, sender: Sender, until: number): Promise<number> {
  return new Promise((resolve, reject) => {
    const socket = connect({ port: Number(new URL(url).port), host: '127.0.0.1', noDelay: true });
    let [reply, count] = ['', 0];
    socket.on('error', reject).on('close', () => reject(new Error(`${url} hung up: ${reply}`)));
    socket.setEncoding('latin1').on('data', (text: string) => {
      reply += text;
      const bodyAt = reply.indexOf('\r\n\r\n') + 4;
      if (bodyAt < 4) return;
      const length = /\r\ncontent-length: (\d+)/i.exec(reply)?.[1];
      if (length ? reply.length < bodyAt + Number(length) : !reply.endsWith('\r\n0\r\n\r\n'))
        return;
      if (!reply.startsWith('HTTP/1.1 200')) return void socket.destroy(new Error(reply));
      [reply, count] = ['', count + 1];
      if (performance.now() < until) return void socket.write(requestOf(sender, hasKeys));
      resolve(count);
      socket.destroy();
    });
    socket.write(requestOf(sender, hasKeys));
  });
}

export async function sendFor(
  load: Load,
  seconds: number,
): Promise<{ count: number; perSecond: number }> {
  while (bodies.length < 50_000) bodies.push(JSON.stringify({ content: sentence() }));
  const started = performance.now();
  const counts = await Promise.all(
    load.senders.map((sender) => keepSending(load, sender, started + seconds * 1000)),
  );
  const count = counts.reduce((sum, each) => sum + each);
  return { count, perSecond: (count * 1000) / (performance.now() - started) };
}
