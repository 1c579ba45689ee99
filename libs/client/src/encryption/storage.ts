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

  async dropSecrets(): Promise<void> {
    for (const name of [...(await this.store.keys())])
      if (name.startsWith(SECRET)) await this.store.delete(name);
  }
}
