import { randomBytes } from 'node:crypto';
import type { Database } from '@eludris/db';
import type { LooseObjects } from './loose-objects';
import type { Scratch } from './scratch';
import type { Storage } from './storage/storage';

/** The places where the parts of a file are kept. */
export interface Shelves {
  database: Database;
  storage: Storage;
  scratch: Scratch;
  loose: LooseObjects;
}

type Folder = 'blobs' | 'renditions';

export const keyPrefix = (folder: Folder, name: string): string =>
  `${folder}/${name.slice(0, 2)}/${name}-`;

/** The random end keeps a removal under way from hitting a new copy of the same content. */
export const newObjectKey = (folder: Folder, name: string): string =>
  keyPrefix(folder, name) + randomBytes(4).toString('hex');
