import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';

const { paths } = JSON.parse(
  readFileSync(new URL('tsconfig.base.json', import.meta.url)),
).compilerOptions;

const common = {
  extensionsToTreatAsEsm: ['.ts'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2023' } }],
  },
  moduleNameMapper: Object.fromEntries([
    ...Object.entries(paths).map(([name, [path]]) => [`^${name}$`, `<rootDir>/${path}`]),
    ...Object.entries(JSON.parse(process.env.TEST_BUNDLES ?? '{}')),
  ]),
  roots: ['apps', 'libs', 'tools'],
  setupFilesAfterEnv: ['<rootDir>/libs/testing/jest-setup.js'],
};

/** These are about what passes between the services. The rest of the suite spares itself two starts in three. */
const BETWEEN_SERVICES = [
  'apps/pandemonium/.*',
  'apps/oprish/src/(admin|moderation)/.*',
  'libs/(client|http)/.*',
  'tools/cli/src/(start|doctor/doctor)',
].join('|');

/** Slow suites whose subject is not the database run in one mode, unless `TEST_EVERYTHING` is set. */
const ON_SQLITE_ALONE = [
  'apps/effis/src/(download|media)/.*',
  'apps/oprish/src/(access|instance|lobby|previews)/.*',
  'apps/oprish/src/(accounts/one-address|mail/mail|messages/real-text|sign-in/providers)',
  // The tests of the releases back up and restore on both.
  'tools/cli/src/(backup/backup|files|users)',
].join('|');
const ON_MARIADB_ALONE = [
  'apps/oprish/src/(admin/admin|files/files)',
  'apps/pandemonium/src/(limits|lobby|sessions)',
  'libs/client/src/client',
  'tools/api/src/inputs',
].join('|');

// tools/scripts/test.js sets this when it has started a private MariaDB.
const hasServers = !!process.env.TEST_MARIADB_URL;
const allBut = (paths) => `^(?!.*(${paths})\\.e2e).*`;
const skipping = (paths) => (hasServers && !process.env.TEST_EVERYTHING ? paths : 'nothing');

/** `*.e2e.ts` is the black-box suite, which runs on SQLite, and on MariaDB and Redis. */
const blackBox = (mode, paths) => ({
  ...common,
  displayName: mode,
  testRegex: `${paths}\\.e2e\\.ts$`,
  globals: { ELUDRIS_TEST_MODE: mode },
});

const onServers = [
  blackBox('deployed', `(${BETWEEN_SERVICES})`),
  blackBox('combined', allBut(`${BETWEEN_SERVICES}|${skipping(ON_SQLITE_ALONE)}`)),
];

export default {
  testTimeout: 90_000,
  // One more than the cores, as many tests wait for a timeout or a process to start.
  maxWorkers: availableParallelism() + 1,
  workerIdleMemoryLimit: '1GB',
  projects: [
    { ...common, displayName: 'once', testMatch: ['**/*.test.ts'] },
    blackBox('embedded', allBut(skipping(ON_MARIADB_ALONE))),
    ...(hasServers ? onServers : []),
  ],
};
