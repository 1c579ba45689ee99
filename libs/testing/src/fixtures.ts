import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';

/** A file from libs/testing/fixtures. */
export const fixture = (path: string): Buffer =>
  readFileSync(resolve('libs/testing/fixtures', path));
