import { createDecipheriv, createECDH, hkdfSync, randomBytes, type ECDH } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { buffer } from 'node:stream/consumers';
import type { Notice, WebPushSubscription } from '@eludris/todel';
import { Changes } from './waiting';
import { startWebsite } from './website';

const derive = (secret: Buffer, salt: Buffer, info: string | Buffer, length: number): Buffer =>
  Buffer.from(hkdfSync('sha256', secret, salt, info, length));

/** A browser's side of RFC 8291, which shares no code with the product's. */
function decrypt(body: Buffer, own: ECDH, auth: Buffer): string {
  const recordAt = 21 + body.readUInt8(20);
  const [salt, theirs] = [body.subarray(0, 16), body.subarray(21, recordAt)];
  const info = Buffer.concat([Buffer.from('WebPush: info\0'), own.getPublicKey(), theirs]);
  const secret = derive(own.computeSecret(theirs), auth, info, 32);
  const decipher = createDecipheriv(
    'aes-128-gcm',
    derive(secret, salt, 'Content-Encoding: aes128gcm\0', 16),
    derive(secret, salt, 'Content-Encoding: nonce\0', 12),
  ).setAuthTag(body.subarray(-16));
  const padded = Buffer.concat([decipher.update(body.subarray(recordAt, -16)), decipher.final()]);
  return padded.subarray(0, padded.lastIndexOf(2)).toString();
}

export interface Push {
  notice: Notice;
  headers: IncomingHttpHeaders;
  bytes: number;
}

/** One browser's subscription, with all that was pushed to it. */
export class PushDevice {
  readonly pushes: Push[] = [];
  /** The statuses for the next pushes, after which it is 201. With 0 there is no answer. */
  readonly answers: number[] = [];
  readonly subscription: WebPushSubscription;
  private readonly curve = createECDH('prime256v1');
  private readonly auth = randomBytes(16);
  private readonly changes = new Changes();
  private taken = 0;

  constructor(endpoint: string) {
    const p256dh = this.curve.generateKeys('base64url');
    this.subscription = { endpoint, keys: { p256dh, auth: this.auth.toString('base64url') } };
  }

  receive(headers: IncomingHttpHeaders, body: Buffer): number {
    const notice = JSON.parse(decrypt(body, this.curve, this.auth)) as Notice;
    this.pushes.push({ notice, headers, bytes: body.length });
    this.changes.notify();
    return this.answers.shift() ?? 201;
  }

  async next(): Promise<Notice> {
    const at = this.taken++;
    return this.changes.until(
      () => this.pushes[at]?.notice,
      () => `push number ${at + 1}`,
    );
  }
}

export async function startPushService(): Promise<{ url: string; device: () => PushDevice }> {
  const devices: PushDevice[] = [];
  const { url } = await startWebsite((request, response) => {
    void buffer(request).then((body) => {
      const status = devices[Number(request.url?.slice(1))]?.receive(request.headers, body) ?? 404;
      if (status !== 0) response.writeHead(status, { 'retry-after': '0' }).end();
    });
  });
  function device(): PushDevice {
    const made = new PushDevice(`${url}/${devices.length}`);
    devices.push(made);
    return made;
  }
  return { url, device };
}
