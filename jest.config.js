import { readFileSync } from 'node:fs';

const { paths } = JSON.parse(
  readFileSync(new URL('tsconfig.base.json', import.meta.url)),
).compilerOptions;

const common = {
  extensionsToTreatAsEsm: ['.ts'],
  transform: {
    '\\.ts$': ['@swc/jest', { jsc: { parser: { syntax: 'typescript' }, target: 'es2023' } }],
  },
  moduleNameMapper: Object.fromEntries(
    Object.entries(paths).map(([name, [path]]) => [`^${name}$`, `<rootDir>/${path}`]),
  ),
  roots: ['apps', 'libs', 'tools'],
  setupFilesAfterEnv: ['<rootDir>/libs/testing/jest-setup.js'],
};

/** `*.e2e.ts` is the black-box suite, which runs once in each mode. */
const blackBox = (mode) => ({
  ...common,
  displayName: mode,
  testMatch: ['**/*.e2e.ts'],
  globals: { ELUDRIS_TEST_MODE: mode },
});

export default {
  testTimeout: 90_000,
  maxWorkers: '100%',
  workerIdleMemoryLimit: '1GB',
  projects: [
    { ...common, displayName: 'once', testMatch: ['**/*.test.ts'] },
    blackBox('embedded'),
    // tools/scripts/test.js sets this when it has started a private MariaDB.
    ...(process.env.TEST_MARIADB_URL ? [blackBox('deployed')] : []),
  ],
};
