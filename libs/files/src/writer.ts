import { createHash, randomBytes } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from '@eludris/todel';

function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

/** Two processes have the same tag when each can look up the other's process ID. */
const machine = createHash('sha256')
  .update(hostname() + pidNamespace())
  .digest('hex')
  .slice(0, 12);

/** Marks unfinished work as this process's, so that a sweep can tell it from a crash's leftovers. */
export const THIS_WRITER = `${machine}-${process.pid}-${randomBytes(4).toString('hex')}`;

/** True only when we can be sure. Work from another machine has to age before it is swept. */
export function hasEnded(writer: string): boolean {
  const [itsMachine, pid] = writer.split('-');
  if (itsMachine !== machine || writer === THIS_WRITER) return false;
  if (Number(pid) === process.pid) return true;
  try {
    process.kill(Number(pid), 0);
    return false;
  } catch (error) {
    return errorCode(error) === 'ESRCH';
  }
}
