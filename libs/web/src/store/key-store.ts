import { userIdIn, type KeyStore } from '@eludris/client';
import { createStore, del, get, keys, set } from 'idb-keyval';

const stored = createStore('eludris-keys-1', 'keys');

export const SECRET = 'secret ';
/** A secret that was put away when a session ended. */
export const LOCKED = `${SECRET}locked `;

/** One account's part of the browser's database. Its calls fail when that does. */
export interface SavedKeys {
  get(name: string): Promise<unknown>;
  set(name: string, value: unknown): Promise<void>;
  delete(name: string): Promise<void>;
  keys(start?: string): Promise<string[]>;
}

export function savedKeysOf(instanceUrl: string, token?: string): SavedKeys {
  const prefix = `${instanceUrl} ${userIdIn(token) ?? 'guest'} `;
  return {
    get: (name) => get<unknown>(prefix + name, stored),
    set: (name, value) => set(prefix + name, value, stored),
    delete: (name) => del(prefix + name, stored),
    keys: async (start = '') =>
      (await keys<string>(stored))
        .filter((key) => key.startsWith(prefix + start))
        .map((key) => key.slice(prefix.length)),
  };
}

/** A browser that gives the page no storage keeps the keys until a reload, and cannot make new ones. */
export function keyStoreFor(instanceUrl: string, token?: string): KeyStore {
  const [saved, unsaved] = [savedKeysOf(instanceUrl, token), new Map<string, unknown>()];
  return {
    get: (name) => unsaved.get(name) ?? saved.get(name).catch(() => undefined),
    set: (name, value) =>
      saved.set(name, value).then(
        () => unsaved.delete(name),
        (cause: unknown) => {
          if (!name.startsWith(`${SECRET}draft `)) return unsaved.set(name, value);
          throw new Error('This browser cannot store a new key. Its storage is full or blocked.', {
            cause,
          });
        },
      ),
    delete: (name) =>
      saved
        .delete(name)
        .catch(() => undefined)
        .then(() => unsaved.delete(name)),
    keys: async () => [...(await saved.keys().catch(() => [])), ...unsaved.keys()],
  };
}
