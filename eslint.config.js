import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const tests = ['**/*.test.ts', '**/*.e2e.ts'];
const libraries = ['portable-lib', 'server-lib'];
const escaped = 'Print through the logger or tools/cli/src/output.ts, which escape what they get.';

const boundaries = (alsoAllowed) => [
  'error',
  {
    // The command loads only the services that it runs.
    checkDynamicDependenciesExceptions: ['@eludris/.*'],
    allow: alsoAllowed,
    depConstraints: [
      { sourceTag: 'portable-lib', onlyDependOnLibsWithTags: ['portable-lib'] },
      { sourceTag: 'web', onlyDependOnLibsWithTags: ['portable-lib'] },
      { sourceTag: 'server-lib', onlyDependOnLibsWithTags: libraries },
      { sourceTag: 'test-lib', onlyDependOnLibsWithTags: ['portable-lib'] },
      { sourceTag: 'app', onlyDependOnLibsWithTags: libraries },
      { sourceTag: 'tool', onlyDependOnLibsWithTags: libraries },
      { sourceTag: 'test-tool', onlyDependOnLibsWithTags: [...libraries, 'test-lib'] },
    ],
  },
];

export default defineConfig(
  { ignores: ['build', 'dist', 'data', '.nx'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, plugins: { '@nx': nx } },
  {
    files: ['**/*.{ts,tsx}'],
    ignores: tests,
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@nx/enforce-module-boundaries': boundaries([]),
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // These two forbid `return stop()` and `void f()` in functions that return nothing.
      '@typescript-eslint/no-confusing-void-expression': 'off',
      '@typescript-eslint/no-meaningless-void-operator': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    // Nothing imports a service but the command that runs it.
    files: ['tools/cli/**/*.ts'],
    ignores: tests,
    rules: {
      '@nx/enforce-module-boundaries': boundaries([
        '^@eludris/(oprish|oprish/operator|pandemonium|effis|voice)$',
      ]),
    },
  },
  {
    files: ['apps/oprish/src/**/*.ts'],
    ignores: ['apps/oprish/src/access/**', ...tests],
    rules: {
      'no-restricted-imports': [
        'error',
        {
          name: '@eludris/todel',
          importNames: ['forbidden', 'unauthorized', 'hasPermission', 'permissionsOf', 'rankOf'],
          message: 'Make access decisions in apps/oprish/src/access.',
        },
      ],
    },
  },
  {
    // What these print can reach an operator's terminal.
    files: ['{apps,libs,tools/cli}/**/*.ts'],
    ignores: [
      'libs/{client,web,testing}/**',
      'libs/config/src/logger.ts',
      'tools/cli/src/output.ts',
      ...tests,
    ],
    rules: {
      'no-console': 'error',
      'no-restricted-properties': [
        'error',
        ...['stdout', 'stderr'].map((property) => ({
          object: 'process',
          property,
          message: escaped,
        })),
      ],
      'no-restricted-syntax': [
        'error',
        { selector: 'Literal[value=/^(inherit|node:(console|process|tty))$/]', message: escaped },
      ],
    },
  },
  {
    files: tests,
    extends: [ts.configs.recommended],
    languageOptions: { globals: { ...globals.jest, ...globals.browser } },
    rules: { '@nx/enforce-module-boundaries': boundaries(['@eludris/testing']) },
  },
  {
    // These run in browsers.
    files: ['libs/{todel,client,encryption,metadata,web}/**/*.{ts,tsx}'],
    ignores: tests,
    rules: {
      'no-restricted-imports': ['error', { patterns: ['node:*'] }],
      'no-restricted-globals': ['error', 'Buffer', 'process'],
    },
  },
);
