/**
 * A session can end at any time, and this browser may hold the last copy of the user's key. So its
 * secrets are not deleted then, but sealed to a key that only a later session of that account gets.
 * Each is stored in its new form before the old one goes, so a closed tab or a second one loses nothing.
 */
import { open, pairFrom, seal, toBytes } from '@eludris/encryption';
import { LOCKED, SECRET, type SavedKeys } from './key-store';

const PUBLIC_KEY = 'lock key';
const LABEL = 'stored secret';

/** `storageSecret` comes with the account's keys. Only its public half is kept. */
export async function unlockSecrets(saved: SavedKeys, storageSecret: string): Promise<void> {
  const pair = await pairFrom(toBytes(storageSecret));
  await saved.set(PUBLIC_KEY, pair.text);
  for (const lockedName of await saved.keys(LOCKED)) {
    const [name, sealed] = [SECRET + lockedName.slice(LOCKED.length), await saved.get(lockedName)];
    if (typeof sealed !== 'string') continue;
    const json = new TextDecoder().decode(await open(pair, LABEL, sealed));
    if ((await saved.get(name)) === undefined) await saved.set(name, JSON.parse(json));
    await saved.delete(lockedName);
  }
}

/** It takes an earlier `unlockSecrets`. Without one they stay as they are, as nothing could open them again. */
export async function lockSecrets(saved: SavedKeys): Promise<void> {
  const publicKey = await saved.get(PUBLIC_KEY);
  if (typeof publicKey !== 'string') return;
  const names = (await saved.keys(SECRET)).filter((name) => !name.startsWith(LOCKED));
  // The user's own key first, as the tab may close before all are done.
  for (const name of new Set([`${SECRET}own key`, ...names])) {
    const value = await saved.get(name);
    if (value === undefined) continue;
    const sealed = await seal(publicKey, LABEL, new TextEncoder().encode(JSON.stringify(value)));
    await saved.set(LOCKED + name.slice(SECRET.length), sealed);
    await saved.delete(name);
  }
}
