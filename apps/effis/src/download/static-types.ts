import { withCharset, type Storage } from '@eludris/files';
import { LRUCache } from 'lru-cache';
import { charset, lookup } from 'mime-types';

/** The Content-Types of the operator's files. A text is read once in each version, for its charset. */
export class StaticTypes {
  private readonly ofTexts = new LRUCache<string, Promise<string>>({ max: 1000 });

  constructor(private readonly storage: Storage) {}

  async of(key: string, version: string): Promise<string> {
    const type = lookup(key) || 'application/octet-stream';
    if (!charset(type)) return type;
    const name = `${version} ${key}`;
    const labelled =
      this.ofTexts.get(name) ??
      this.storage.open(key).then((content) => (content ? withCharset(type, content) : type));
    this.ofTexts.set(name, labelled);
    return labelled.catch((error: unknown) => {
      this.ofTexts.delete(name);
      throw error;
    });
  }
}
