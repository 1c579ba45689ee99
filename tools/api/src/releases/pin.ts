// `npm run release:pin [-- <checkout> [<version>]]`: records what a release stores and offers.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { migrationHashes } from './migrations';
import { ENGINES, pinnedPath } from './release';

function refuse(reason: string): never {
  console.error(reason);
  process.exit(1);
}

const checkout = process.argv[2] ?? '.';
if (!existsSync(`${checkout}/dist/types`)) refuse(`Run "npm run build" in ${checkout} first.`);
// The test helpers run the build in the working folder, so they are loaded only after this.
process.chdir(checkout);
const { cleanUp, startInstance, startMariaDb } = await import('@eludris/testing');
const { DEFAULT_URLS, NAMES, servedBy } = await import('../documents');
const { readSurface } = await import('../surface/surface');
const { pinData } = await import('./pin-data');

const git = (...args: string[]) => execFileSync('git', args, { encoding: 'utf8' }).trim();
const declared = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
const version = process.argv[3] ?? declared.version;
if (existsSync(pinnedPath(version)))
  refuse(`${version} is pinned already. Raise the version in package.json.`);
if (git('status', '--porcelain', '--untracked-files=no'))
  refuse(`${checkout} has changes that are not committed.`);

function save(name: string, value: unknown): void {
  const path = pinnedPath(version, `${name}.json`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `${JSON.stringify(value, null, 1)}\n`);
}

try {
  save('release', { version, commit: git('rev-parse', 'HEAD') });
  save('migrations', migrationHashes('.'));
  save('surface', await readSurface());
  execFileSync('tar', [
    '-czf',
    pinnedPath(version, 'types.tar.gz'),
    '--numeric-owner',
    'dist/types',
  ]);
  const instance = await startInstance({ settings: DEFAULT_URLS });
  const documents = NAMES.map(async (name) => [name, await servedBy(instance, name)] as const);
  save('documents', Object.fromEntries(await Promise.all(documents)));
  process.env.TEST_MARIADB_URL = (await startMariaDb()).url;
  for (const engine of ENGINES) await pinData(engine, pinnedPath(version, engine));
  console.log(`Pinned ${version} in ${pinnedPath(version)}`);
} catch (error) {
  rmSync(pinnedPath(version), { recursive: true, force: true });
  throw error;
} finally {
  await cleanUp();
}
