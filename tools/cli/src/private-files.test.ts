import {
  chmodSync,
  chownSync,
  mkdirSync,
  readdirSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { COMMAND, describeWith, ok, prepareInstance, run, tempFolder } from '@eludris/testing';

/** The loosest umask, so that nothing is private by chance. */
const LOOSE = ['sh', '-c', 'umask 0 && exec "$@"', 'sh'];

const modeOf = (...path) => statSync(join(...path)).mode & 0o777;
const openIn = (folder) =>
  readdirSync(folder, { recursive: true }).filter((name) => modeOf(folder, name) & 0o077);

async function start(instance, wrapper = LOOSE) {
  const process = instance.spawn(['start'], {}, wrapper);
  await process.printed(/is running/);
  return process;
}

async function withOpenDataFolder() {
  const instance = await prepareInstance({ deployed: false });
  const data = join(instance.folder, 'data');
  mkdirSync(data);
  chmodSync(data, 0o755);
  return { instance, data };
}

const eludris = (cwd, args, env) =>
  run(LOOSE[0], [...LOOSE.slice(1), process.execPath, COMMAND, ...args], { cwd, env });

it('keeps all that it stores from other users, in a data folder that was there', async () => {
  const { instance, data } = await withOpenDataFolder();
  const first = await start(instance);
  const { id } = await ok(instance.effis.upload('Private'));
  await eludris(instance.folder, ['static', 'add', 'Eludris.toml']);
  expect(readdirSync(data)).toEqual(['eludris.db', 'eludris.db-shm', 'eludris.db-wal', 'files']);
  expect(instance.filesOnDisk()).toHaveLength(2);
  expect(openIn(data)).toEqual([]);
  // It may be a folder that others use too.
  expect(modeOf(data)).toBe(0o755);

  // As release 0.2.0 leaves them after a crash, with the database moved to another disk.
  await first.stop('SIGKILL');
  await run('chmod', ['-R', 'a+rX', data]);
  const disk = tempFolder();
  for (const name of readdirSync(data).slice(0, 3)) renameSync(join(data, name), join(disk, name));
  symlinkSync(join(disk, 'eludris.db'), join(data, 'eludris.db'));
  await start(instance);
  expect([readdirSync(disk).length, openIn(disk), modeOf(data, 'files')]).toEqual([3, [], 0o700]);
  expect((await instance.effis.get(`/${id}`)).bytes.toString()).toBe('Private');
});

it('keeps a redirected backup private, and all that is restored from it', async () => {
  const [old, fresh] = [await withOpenDataFolder(), await withOpenDataFolder()];
  const { folder } = fresh.instance;
  writeFileSync(join(old.instance.folder, '.env'), 'VOICE_SECRET=0123456789abcdef0123456789abcdef');
  await eludris(old.instance.folder, ['static', 'add', '.env', '--name=a']);
  const archive = join(tempFolder(), 'all.tar.gz');
  const redirect = ['sh', '-c', `umask 0 && "$@" > ${archive}`, 'sh'];
  expect(await old.instance.spawn(['backup', '-'], {}, redirect).exited).toBe(0);
  expect(modeOf(archive)).toBe(0o600);

  writeFileSync(join(folder, '.env.restored'), 'From an earlier try', { mode: 0o644 });
  expect((await eludris(folder, ['restore', archive])).status).toBe(0);
  expect(fresh.instance.filesOnDisk()).toEqual(['static/a']);
  expect([openIn(fresh.data), modeOf(folder, '.env.restored')]).toEqual([[], 0o600]);
});

describe('the folder of a deployment', () => {
  function deploy(folder) {
    const bin = tempFolder();
    writeFileSync(join(bin, 'docker'), '#!/bin/sh', { mode: 0o755 });
    return eludris(folder, ['deploy', '--yes', '--dir', folder], { PATH: `${bin}:/bin` });
  }

  it('is closed, as the containers need an Eludris.toml that anyone can read', async () => {
    const folder = tempFolder();
    for (const round of ['new', 'upgraded']) {
      await run('chmod', ['-R', 'a+rX', folder]);
      expect((await deploy(folder)).status).toBe(0);
      const modes = ['.', '.env', 'Eludris.toml'].map((name) => modeOf(folder, name));
      expect([round, modes]).toEqual([round, [0o700, 0o600, 0o644]]);
    }
  });

  it('stays open if it serves other ends too, and the operator is told', async () => {
    const folder = join(tempFolder(), 'srv');
    mkdirSync(join(folder, 'www'), { recursive: true });
    chmodSync(folder, 0o755);
    expect((await deploy(folder)).output).toMatch(/Other users .* can read .*Eludris.toml/);
    expect([modeOf(folder), modeOf(folder, '.env')]).toEqual([0o755, 0o600]);
  });
});

describeWith(['setpriv', ...(process.getuid() === 0 ? [] : ['a root shell'])], 'owners', () => {
  const OTHER_USER = 12_345;
  const WITHOUT_CHMOD_OF_OTHERS = ['setpriv', '--bounding-set=-fowner', ...LOOSE];

  it('starts on a volume whose modes it may not change, and says what is open', async () => {
    const { instance, data } = await withOpenDataFolder();
    await eludris(instance.folder, ['static', 'add', 'Eludris.toml']);
    await run('chmod', ['-R', 'a+rwX', data]);
    await run('chown', ['-R', `${OTHER_USER}`, data]);
    const { output } = await start(instance, WITHOUT_CHMOD_OF_OTHERS);
    expect(output).toMatch(/"warn".*Other users .* can read \S*eludris\.db\b/);
    expect(output).toMatch(/"warn".*Other users .* can read \S*files\b/);

    await ok(instance.effis.upload('Private'));
    const [blob] = instance.filesOnDisk();
    expect(modeOf(data, 'files', blob)).toBe(0o600);
  });

  it('closes its own folders where files/ is a mount point of another owner', async () => {
    const { instance, data } = await withOpenDataFolder();
    await eludris(instance.folder, ['static', 'add', 'Eludris.toml']);
    await run('chmod', ['-R', 'a+rX', data]);
    chownSync(join(data, 'files'), OTHER_USER, OTHER_USER);
    const { output } = await start(instance, WITHOUT_CHMOD_OF_OTHERS);
    expect(['.', 'static', 'tmp'].map((name) => modeOf(data, 'files', name))).toEqual([
      0o755, 0o700, 0o700,
    ]);
    expect(output).not.toContain('Other users');
  });

  it("gives what root adds to the instance's own user, who could not read it otherwise", async () => {
    const { instance, data } = await withOpenDataFolder();
    mkdirSync(join(data, 'files/tmp'), { recursive: true });
    chownSync(join(data, 'files/tmp'), OTHER_USER, OTHER_USER);
    await eludris(instance.folder, ['static', 'add', 'Eludris.toml']);
    const { uid, mode } = statSync(join(data, 'files/static/Eludris.toml'));
    expect([uid, mode & 0o777]).toEqual([OTHER_USER, 0o600]);
  });
});
