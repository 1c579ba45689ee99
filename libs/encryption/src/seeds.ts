/** The two ways in which a seed reaches another device. The instance carries both, and opens neither. */
import type { Bytes } from './bytes';
import { readCode } from './codes';
import { derive, lock, open, seal, unlock, type KeyPair } from './primitives';

export const lockSeed = async (seed: Bytes, recoveryCode: string): Promise<string> =>
  lock(readCode('recovery', recoveryCode), 'recovery', seed);

export const unlockSeed = async (locked: string, recoveryCode: string): Promise<Bytes> =>
  unlock(readCode('recovery', recoveryCode), 'recovery', locked);

const pskOf = (code: string): Promise<Bytes> => derive(readCode('pairing', code), 'pairing code');

export const sealPairing = async (seed: Bytes, to: string, code: string): Promise<string> =>
  seal(to, 'pairing', seed, await pskOf(code));

export const openPairing = async (pair: KeyPair, sealed: string, code: string): Promise<Bytes> =>
  open(pair, 'pairing', sealed, await pskOf(code));
