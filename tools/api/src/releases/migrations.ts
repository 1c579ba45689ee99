import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The SHA-256 of each migration file in a checkout, whichever line endings git gave it. */
export function migrationHashes(checkout: string): Record<string, string> {
  const folder = join(checkout, 'libs/db/src/migrations');
  const hashOf = (name: string) =>
    createHash('sha256')
      .update(readFileSync(join(folder, name), 'utf8').replaceAll('\r\n', '\n'))
      .digest('hex');
  const names = readdirSync(folder).filter((name) => /^\d+-[\w-]+\.ts$/.test(name));
  return Object.fromEntries(names.map((name) => [name, hashOf(name)]));
}
