// `npm test`: prepares the checkout, starts a private MariaDB, and hands over to jest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { bundleIfNeeded, bundleInlined, importSource } from './bundle.js';
import { declareIfNeeded } from './declarations.js';
import { installIfNeeded, root } from './install.js';

installIfNeeded();
await bundleIfNeeded();
// Now, or two tests that pack the package would both set about it.
await declareIfNeeded();
const { cleanUp, hasPrograms, startMariaDb } = await importSource('libs/testing/src/index.ts');

// Each test file would load these anew, from hundreds of files.
const bundles = JSON.stringify(await bundleInlined());

const deployable = hasPrograms('the deployed half of the tests', 'mariadbd', 'redis-server');
// Tests that crash a database start their own, so this one need not wait for the disk.
const carefree = [
  '--debug-no-sync',
  '--innodb-flush-log-at-trx-commit=0',
  '--innodb-doublewrite=0',
  '--innodb-file-per-table=0',
];
const mariadb = deployable ? await startMariaDb(...carefree) : undefined;
const jest = spawn(
  process.execPath,
  ['--experimental-vm-modules', '--no-warnings', 'node_modules/jest/bin/jest.js'].concat(
    process.argv.slice(2),
  ),
  {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, TEST_MARIADB_URL: mariadb?.url ?? '', TEST_BUNDLES: bundles },
  },
);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => jest.kill(signal));
const [status] = await once(jest, 'exit');
await cleanUp();
if (!deployable) console.error('NOTICE: the tests on MariaDB and Redis were skipped.');
process.exit(status ?? 1);
