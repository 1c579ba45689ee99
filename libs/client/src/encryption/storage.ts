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

/**
 * Tells a client that another on the same store, such as another tab, has changed something which
 * is too large to read before each use.
 */
export class ChangeMark {
  private seen: string | undefined;

  constructor(
    private readonly storage: Storage,
    private readonly name: string,
  ) {}

  /** Calls `read` if another has set the mark since the last call. */
  async whenChanged(read: () => Promise<void>): Promise<void> {
    const mark = await this.storage.get<string>(this.name);
    if (mark !== this.seen) await read();
    this.seen = mark;
  }

  /** After the change has been stored. */
  async set(): Promise<void> {
    const mark = Math.random().toString(36);
    const hasMissedNone = (await this.storage.get(this.name)) === this.seen;
    await this.storage.set(this.name, mark);
    if (hasMissedNone) this.seen = mark;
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
