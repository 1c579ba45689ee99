import { createReadStream, mkdirSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { PRIVATE_FOLDER, SERVICES, SetupError } from '@eludris/config';
import { confirm } from '../ask';
import { ArchiveReader } from '../backup/archive';
import { placeConfigFiles, readConfigFiles } from '../backup/config-files';
import { print } from '../output';
import { VERSION } from '../package';
import { openInput, withOutput } from '../streams';
import { launch } from './deploy';
import { compose, inContainer } from './docker';
import { copyReleaseFiles, pointAtThisPackage, RELEASE_FILES } from './templates';

export const stop = (): Promise<void> => compose(['stop']);

export const logs = (service?: string): Promise<void> =>
  compose(['logs', '--follow', '--tail', '200', ...(service ? [service] : [])]);

export const backup = (path: string): Promise<void> =>
  withOutput(path, (output) =>
    inContainer(['backup', '-', '--env-from-input'], { input: createReadStream('.env'), output }),
  );

export async function restore(
  path: string,
  { newIdentity }: { newIdentity?: boolean },
): Promise<void> {
  if (path === '-') throw new SetupError('A deployed instance restores from a file only.');
  // The config comes first in the archive. The container checks the whole before we use it.
  const start = await openInput(path);
  const archive = new ArchiveReader(start);
  await archive.json('manifest.json');
  const configFiles = await readConfigFiles(archive).finally(() => start.destroy());

  await compose(['stop', ...SERVICES]);
  try {
    await inContainer(['restore', '-', '--data-only', ...(newIdentity ? ['--new-identity'] : [])], {
      input: await openInput(path),
    });
    placeConfigFiles(configFiles, 'Eludris.toml');
  } finally {
    await launch();
  }
}

export const addStatic = async (path: string, name = basename(path)): Promise<void> =>
  inContainer(['static', 'add', '-', `--name=${name}`], { input: await openInput(path) });

export const importOriginal = (database: string, folder: string): Promise<void> =>
  inContainer(
    [
      'import',
      // In a container, loopback is the container.
      `--database=${database.replace(/(?<=@|\/\/)(localhost|127\.0\.0\.1)(?=[:/][^@]*$)/, 'host.docker.internal')}`,
      '--files=/original',
    ],
    { volume: `${folder}:/original:ro` },
  );

/** The backup is made by the old images, which are replaced only once the new ones have built. */
export async function update(): Promise<void> {
  pointAtThisPackage();
  mkdirSync('backups', { recursive: true, mode: PRIVATE_FOLDER });
  const path = resolve(`backups/${new Date().toISOString().replace(/[:.]/g, '-')}.tar.gz`);
  await backup(path);
  print(`The backup is ${path}. Updating to the installed release, ${VERSION}.`);
  copyReleaseFiles();
  await compose(['build', '--pull']);
  await launch();
}

export async function clean(isConfirmed: boolean): Promise<void> {
  const folder = process.cwd();
  const warning = `This deletes the instance in ${folder}, with all its messages and files.`;
  if (!isConfirmed && !(await confirm(warning))) {
    throw new SetupError('Nothing was deleted.');
  }
  await compose(['down', '--volumes', '--remove-orphans']);
  for (const name of [...RELEASE_FILES, '.env', 'Eludris.toml']) rmSync(name, { force: true });
  const kept = readdirSync(folder);
  if (kept.length === 0) rmdirSync(folder);
  print(`Deleted the instance.${kept.length > 0 ? ` Kept in ${folder}: ${kept.join(', ')}` : ''}`);
}
