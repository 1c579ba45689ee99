/** What the bridges need to know of an ICE connectivity check (RFC 8445 and 8489). */
import { createHmac, timingSafeEqual } from 'node:crypto';
import { crc32 } from 'node:zlib';

const HEADER_BYTES = 20;
const BINDING_REQUEST = 1;
const COOKIE = 0x2112a442;
const ATTRIBUTE = { username: 0x6, integrity: 0x8, fingerprint: 0x8028, controlled: 0x8029 };

/** Where the value of an attribute lies, in a binding request. */
function find(packet: Buffer, type: number): { start: number; value: Buffer } | undefined {
  if (
    packet.length < HEADER_BYTES ||
    packet.readUInt16BE(0) !== BINDING_REQUEST ||
    packet.readUInt32BE(4) !== COOKIE
  )
    return undefined;
  for (let start = HEADER_BYTES + 4; start <= packet.length;) {
    const length = packet.readUInt16BE(start - 2);
    if (packet.readUInt16BE(start - 4) === type)
      return { start, value: packet.subarray(start, start + length) };
    start += 4 + 4 * Math.ceil(length / 4);
  }
  return undefined;
}

/** It covers what comes before it, under a length that ends with it. */
function signatureAt(packet: Buffer, start: number, password: string): Buffer {
  const covered = Buffer.from(packet.subarray(0, start - 4));
  covered.writeUInt16BE(start, 2);
  return createHmac('sha1', password).update(covered).digest();
}

/** Our own ICE user name. */
export const addresseeOf = (packet: Buffer): string | undefined =>
  find(packet, ATTRIBUTE.username)?.value.toString('latin1').split(':')[0];

export function isSignedWith(packet: Buffer, password: string): boolean {
  const given = find(packet, ATTRIBUTE.integrity);
  return (
    given?.value.length === 20 &&
    timingSafeEqual(given.value, signatureAt(packet, given.start, password))
  );
}

/**
 * Through TURN over TCP or TLS, Chrome's checks have a tie-breaker of 0, which the engine takes for
 * none and refuses. This sets it to 1 in place, in a check that is genuine.
 */
export function mendTieBreaker(packet: Buffer, password: string): void {
  const role = find(packet, ATTRIBUTE.controlled)?.value;
  if (role?.length !== 8 || role.readBigUInt64BE() !== 0n || !isSignedWith(packet, password))
    return;
  role.writeBigUInt64BE(1n);
  const [integrity, checksum] = [
    find(packet, ATTRIBUTE.integrity),
    find(packet, ATTRIBUTE.fingerprint),
  ];
  integrity?.value.set(signatureAt(packet, integrity.start, password));
  if (checksum?.value.length === 4)
    checksum.value.writeInt32BE(crc32(packet.subarray(0, checksum.start - 4)) ^ 0x5354554e);
}
