import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { PRIVATE_FILE } from '@eludris/config';
import { printError } from '../output';
import { readBytes, type ArchiveReader } from './archive';

export type ConfigFiles = Map<string, Buffer>;

export const readIfThere = (path: string | undefined): Buffer | undefined =>
  path !== undefined && existsSync(path) ? readFileSync(path) : undefined;

export async function readConfigFiles(archive: ArchiveReader): Promise<ConfigFiles> {
  const files: ConfigFiles = new Map();
  for await (const entry of archive.section('config/'))
    files.set(entry.name, await readBytes(entry));
  return files;
}

/** Overwrites nothing. The old .env is never put to use, as it names the old servers. */
export function placeConfigFiles(files: ConfigFiles, settingsPath: string | undefined): void {
  const putAside = (name: string, content: Buffer | undefined, current: string | undefined) => {
    if (!content || readIfThere(current)?.equals(content)) return;
    // A file from an earlier try would keep its mode.
    rmSync(`${name}.restored`, { force: true });
    writeFileSync(`${name}.restored`, content, { flag: 'wx', mode: PRIVATE_FILE });
    printError(`The backup's ${name} is in ${name}.restored. Copy over what you need.`);
  };
  const settings = files.get('config/Eludris.toml');
  if (settings && settingsPath === undefined)
    writeFileSync('Eludris.toml', settings, { flag: 'wx', mode: PRIVATE_FILE });
  else putAside('Eludris.toml', settings, settingsPath);
  putAside('.env', files.get('config/.env'), '.env');
}
