import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

function packagesIn(lockfile) {
  const path = join(root, lockfile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

/** Runs `npm ci` unless node_modules already holds what the lockfile names. */
export function installIfNeeded(flags = '') {
  // npm writes this record last, so an interrupted install counts as missing.
  const installed = packagesIn('node_modules/.package-lock.json');
  const complete = Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
  );
  if (complete) return;

  console.error('Installing dependencies. This happens once and can take a few minutes.');
  // The flags undo what we inherit from an `npm install --global` or `--omit=dev` that runs us.
  const command = `npm ci --global=false --location=project --prefix . --include=dev ${flags}`;
  const { status } = spawnSync(command, {
    cwd: root,
    shell: true,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}
