// A data set's files: `folder.tar.gz`, `backup.tar.gz`, and for MariaDB `dump.sql`.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setClock, prepareInstance, run, type TestInstance } from '@eludris/testing';
import type { Engine } from './release';

export async function outputOf(outcome: ReturnType<typeof run>): Promise<string> {
  const { status, output } = await outcome;
  if (status !== 0) throw new Error(output);
  return output;
}

export const cli = (instance: TestInstance, command: string, input?: string): Promise<string> =>
  outputOf(instance.cli(command.split(' '), { input }));

function mariaDbArguments({ env }: TestInstance): string[] {
  const { hostname, port, username, pathname } = new URL(env.DATABASE_URL ?? '');
  const flags = [`--host=${hostname}`, `--port=${port}`, `--user=${username}`];
  return ['--no-defaults', ...flags, '--default-character-set=utf8mb4', pathname.slice(1)];
}

/** Saves an instance that is not running. */
export async function saveData(instance: TestInstance, target: string): Promise<void> {
  const tar = ['-czf', join(target, 'folder.tar.gz'), '--numeric-owner', 'Eludris.toml', 'data'];
  await outputOf(run('tar', tar, { cwd: instance.folder }));
  if (instance.env.DATABASE_URL) {
    const dump = run('mariadb-dump', [...mariaDbArguments(instance), '--skip-comments']);
    writeFileSync(join(target, 'dump.sql'), await outputOf(dump));
  }
  await outputOf(instance.cli(['backup', join(target, 'backup.tar.gz')]));
}

async function emptyInstance(engine: Engine, time: number): Promise<TestInstance> {
  const instance = await prepareInstance({ deployed: engine === 'mariadb' });
  // The data brings its own.
  rmSync(join(instance.folder, 'Eludris.toml'));
  setClock(instance, time);
  return instance;
}

/** A copy of the saved folder and database, not started. */
export async function loadData(
  source: string,
  engine: Engine,
  time: number,
): Promise<TestInstance> {
  const instance = await emptyInstance(engine, time);
  await outputOf(run('tar', ['-xzf', join(source, 'folder.tar.gz'), '-C', instance.folder]));
  if (engine === 'mariadb') {
    const input = readFileSync(join(source, 'dump.sql'));
    await outputOf(run('mariadb', mariaDbArguments(instance), { input }));
  }
  return instance;
}

/** A new instance with an archive restored into it, not started. */
export async function restoreData(
  archive: string,
  engine: Engine,
  time: number,
): Promise<TestInstance> {
  const instance = await emptyInstance(engine, time);
  await outputOf(instance.cli(['restore', archive]));
  return instance;
}
