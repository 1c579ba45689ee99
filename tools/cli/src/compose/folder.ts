import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export const COMPOSE_FILE = 'docker-compose.yml';

const has = (folder: string, name: string): boolean => existsSync(join(folder, name));

/** Whether `eludris deploy` made this folder. Someone else's compose file is not ours to run. */
export const isDeployed = (folder = '.'): boolean =>
  has(folder, COMPOSE_FILE) &&
  has(folder, '.env') &&
  readFileSync(join(folder, '.env'), 'utf8').includes('ELUDRIS_PACKAGE');

export const looksLikeInstance = (folder: string): boolean =>
  ['Eludris.toml', '.env', 'data'].some((name) => has(folder, name)) ||
  ['ELUDRIS_DATA', 'ELUDRIS_CONF', 'DATABASE_URL'].some((name) => process.env[name]);

/** The current folder, unless it has nothing to do with Eludris and `~/eludris` will do. */
export function instanceFolder(named: string | undefined, isDeploying = false): string {
  if (named !== undefined) return resolve(named);
  const here = process.cwd();
  const home = join(homedir(), 'eludris');
  if (isDeployed(here) || readdirSync(here).length === 0) return here;
  if (isDeploying) return home;
  return !looksLikeInstance(here) && isDeployed(home) ? home : here;
}
