/** One ICE connectivity check (RFC 8445), as a browser would send it. */
import { createHmac, randomBytes } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { connect, isIPv6 } from 'node:net';
import { crc32 } from 'node:zlib';

const ANSWER_MS = 4000;
const REPEAT_MS = 500;
const ATTRIBUTE = {
  username: 0x6,
  integrity: 0x8,
  priority: 0x24,
  fingerprint: 0x8028,
  controlled: 0x8029,
};
const SUCCESS = 0x0101;

const word = (value: number): Buffer =>
  Buffer.from((value >>> 0).toString(16).padStart(8, '0'), 'hex');

export function bindingRequest(username: string, password: string): Buffer {
  let message = Buffer.concat([word(0x10000), word(0x2112a442), randomBytes(12)]);
  // A checksum covers a length that includes the checksum itself.
  function add(type: number, size: number, value: () => Buffer): void {
    const padding = Buffer.alloc(-size & 3);
    message.writeUInt16BE(message.length - 16 + size + padding.length, 2);
    message = Buffer.concat([message, word((type << 16) | size), value(), padding]);
  }
  add(ATTRIBUTE.username, username.length, () => Buffer.from(username));
  add(ATTRIBUTE.priority, 4, () => word(2 ** 30));
  add(ATTRIBUTE.controlled, 8, () => randomBytes(8));
  add(ATTRIBUTE.integrity, 20, () => createHmac('sha1', password).update(message).digest());
  add(ATTRIBUTE.fingerprint, 4, () => word(crc32(message) ^ 0x5354554e));
  return message;
}

/** Whether a candidate answers the request. */
export function answers(
  request: Buffer,
  transport: string,
  host: string,
  port: number,
): Promise<boolean> {
  const transaction = request.subarray(4, 20);
  const isAnswer = (bytes: Buffer): boolean => {
    const at = bytes.indexOf(transaction);
    return at >= 4 && bytes.readUInt16BE(at - 4) === SUCCESS;
  };
  const done = new AbortController();
  return new Promise<boolean>((resolve) => {
    const timers = [setTimeout(() => resolve(false), ANSWER_MS)];
    done.signal.onabort = () => timers.forEach(clearTimeout);
    if (transport === 'udp') {
      const socket = createSocket({ type: isIPv6(host) ? 'udp6' : 'udp4', signal: done.signal });
      socket
        .on('error', () => resolve(false))
        .on('message', (bytes) => isAnswer(bytes) && resolve(true));
      socket.send(request, port, host);
      timers.push(setInterval(() => socket.send(request, port, host), REPEAT_MS));
    } else {
      let received = Buffer.alloc(0);
      const socket = connect({ host, port, signal: done.signal }).on('error', () => resolve(false));
      socket.on(
        'data',
        (chunk: Buffer) => isAnswer((received = Buffer.concat([received, chunk]))) && resolve(true),
      );
      socket.write(Buffer.concat([word(request.length).subarray(2), request]));
    }
  }).finally(() => done.abort());
}
