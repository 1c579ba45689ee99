/** Tells a runtime that lacks an algorithm from data that is wrong. */
import { concat } from './bytes';

/** Nothing is known about the data that was being checked. */
export class Unsupported extends Error {
  override readonly name = 'Unsupported';
}

/** Each curve's base point, which is a valid public key. */
const SAMPLE_KEYS: [curve: string, key: number[]][] = [
  ['Ed25519', [0x58, ...Array<number>(31).fill(0x66)]],
  ['X25519', [9, ...Array<number>(31).fill(0)]],
];

export function subtle(): typeof crypto.subtle {
  const found = (globalThis as { crypto?: Partial<typeof crypto> }).crypto?.subtle;
  if (found) return found;
  throw new Unsupported('Encryption needs WebCrypto, which a page has only over HTTPS.');
}

export async function requireSupport(): Promise<void> {
  const [webCrypto, runtime] = [subtle(), 'document' in globalThis ? 'browser' : 'runtime'];
  for (const [curve, key] of SAMPLE_KEYS)
    await webCrypto.importKey('raw', concat(key), curve, true, []).catch((cause: unknown) => {
      throw new Unsupported(
        `This ${runtime} is too old for encryption, as it lacks ${curve}. Update it.`,
        { cause },
      );
    });
}
