import { existsSync, readFileSync, writeFileSync } from 'node:fs';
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
    writeFileSync(`${name}.restored`, content, { mode: 0o600 });
    console.error(`The backup's ${name} is in ${name}.restored. Copy over what you need.`);
  };
  const settings = files.get('config/Eludris.toml');
  if (settings && settingsPath === undefined)
    writeFileSync('Eludris.toml', settings, { flag: 'wx', mode: 0o600 });
  else putAside('Eludris.toml', settings, settingsPath);
  putAside('.env', files.get('config/.env'), '.env');
}
