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

/** These are about text, mail or a file's bytes, and run on SQLite alone. */
const WHATEVER_THE_DATABASE = [
  'apps/effis/src/(download|media)/.*',
  'apps/oprish/src/(instance|lobby|previews)/.*',
  'apps/oprish/src/(accounts/one-address|mail/mail)',
].join('|');

/** `*.e2e.ts` is the black-box suite, which runs once on SQLite, and once on MariaDB and Redis. */
const blackBox = (mode, paths = '.*') => ({
  ...common,
  displayName: mode,
  testRegex: `${paths}\\.e2e\\.ts$`,
  globals: { ELUDRIS_TEST_MODE: mode },
});

const onServers = [
  blackBox('deployed', `(${BETWEEN_SERVICES})`),
  blackBox('combined', `^(?!.*(${BETWEEN_SERVICES}|${WHATEVER_THE_DATABASE})\\.e2e).*`),
];

export default {
  testTimeout: 90_000,
  // One more than the cores, as many tests wait for a timeout or a process to start.
  maxWorkers: availableParallelism() + 1,
  workerIdleMemoryLimit: '1GB',
  projects: [
    { ...common, displayName: 'once', testMatch: ['**/*.test.ts'] },
    blackBox('embedded'),
    // tools/scripts/test.js sets this when it has started a private MariaDB.
    ...(process.env.TEST_MARIADB_URL ? onServers : []),
  ],
};
