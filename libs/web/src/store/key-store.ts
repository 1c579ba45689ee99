import type { KeyStore } from '@eludris/client';
import { createStore, del, get, keys, set } from 'idb-keyval';

const stored = createStore('eludris-keys-1', 'keys');

/** It is needed before the instance has said who the user is. */
function userIn(token: string): string {
  const claims = token.split('.')[1]?.replaceAll('-', '+').replaceAll('_', '/') ?? '';
  try {
    return `${(JSON.parse(atob(claims)) as { user_id: number }).user_id}`;
  } catch {
    return 'guest';
  }
}

/** A browser that gives the page no storage keeps the keys until a reload. */
export function keyStoreFor(instanceUrl: string, token = ''): KeyStore {
  const [prefix, unsaved] = [`${instanceUrl} ${userIn(token)} `, new Map<string, unknown>()];
  return {
    get: (name) => unsaved.get(name) ?? get<unknown>(prefix + name, stored).catch(() => undefined),
    set: (name, value) =>
      set(prefix + name, value, stored).then(
        () => unsaved.delete(name),
        () => unsaved.set(name, value),
      ),
    delete: (name) =>
      del(prefix + name, stored)
        .catch(() => undefined)
        .then(() => unsaved.delete(name)),
    async keys() {
      const own = (await keys<string>(stored).catch(() => [])).filter((key) =>
        key.startsWith(prefix),
      );
      return [...own.map((key) => key.slice(prefix.length)), ...unsaved.keys()];
    },
  };
}
