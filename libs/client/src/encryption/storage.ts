import type { KeyStore } from './types';

export const SECRET = 'secret ';

/** Once it is closed it writes nothing, so that work under way cannot bring a secret back after a log-out. */
export class Storage {
  isClosed = false;

  constructor(private readonly store: KeyStore) {}

  async get<Value>(name: string): Promise<Value | undefined> {
    return this.isClosed ? undefined : ((await this.store.get(name)) as Value | undefined);
  }

  async set(name: string, value: unknown): Promise<void> {
    if (!this.isClosed)
      await (value === undefined ? this.store.delete(name) : this.store.set(name, value));
  }

  async namesFrom(start: string): Promise<string[]> {
    return [...(await this.store.keys())].filter((name) => name.startsWith(start));
  }

  async dropSecrets(): Promise<void> {
    for (const name of await this.namesFrom(SECRET)) await this.store.delete(name);
  }
}

/** One host's part of a store, as IDs are the same on different instances. Secrets still start as secrets do. */
export function storeWithin(store: KeyStore, host: string): KeyStore {
  const mark = `@${host} `;
  const outer = (name: string) =>
    name.startsWith(SECRET) ? SECRET + mark + name.slice(SECRET.length) : mark + name;
  return {
    get: (name) => store.get(outer(name)),
    set: (name, value) => store.set(outer(name), value),
    delete: (name) => store.delete(outer(name)),
    keys: async () =>
      [...(await store.keys())]
        .filter((name) => name.startsWith(mark) || name.startsWith(SECRET + mark))
        .map((name) => name.replace(mark, '')),
  };
}
