import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import {
  fixture,
  isDeployed,
  prepareInstance,
  run,
  startInstance,
  startS3,
  tempFolder,
} from '@eludris/testing';

/** Makes the tables, and puts nothing in them. */
const setUp = async (instance) => (await instance.start()).stop();

const services = ['effis'];
const LATER_TABLE = 'create table later (a integer, b varchar(20), c blob, primary key (a, b))';

let source, archive;
const uploads = [];

async function upload(content, name) {
  const { body } = await source.effis.postForm('/', ['file', content, name], ['spoiler', 'true']);
  uploads.push({ data: body, content });
}

async function expectServes(instance, files) {
  for (const { data, content } of files) {
    expect((await instance.effis.get(`/${data.id}/data`)).body).toEqual(data);
    expect((await instance.effis.get(`/attachments/${data.id}`)).bytes.equals(content)).toBe(true);
  }
}

async function backUp(instance = source) {
  const path = join(tempFolder(), 'backup.tar.gz');
  return { path, ...(await instance.cli(['backup', path])) };
}

beforeAll(async () => {
  source = await startInstance({ services, settings: { description: 'The source' } });
  writeFileSync(join(source.folder, '.env'), 'LOG_LEVEL=info\n');
  await upload(fixture('media/animated.gif'), "写真 🎉 \\'.gif");
  await upload(fixture('media/animated.gif'), 'twin.gif');
  await upload(randomBytes(2_000_000), 'big.bin');
  await source.effis.get(`/${uploads[0].data.id}?size=64`);
  await source.cli(['static', 'add', '-', '--name', `${'é'.repeat(100)}.txt`], { input: 'rules' });
  archive = (await backUp()).path;
});

it('writes a tar that only its owner can read, and never overwrites one', async () => {
  expect(statSync(archive).mode & 0o777).toBe(0o600);
  const { output } = await run('tar', ['-tzf', archive]);
  expect(output).toMatch(/^manifest.json\nconfig\/Eludris.toml\nconfig\/.env\nfiles\/blobs/);
  expect(output).not.toContain('renditions');
  expect(await source.cli(['backup', archive])).toEqual({
    status: 1,
    output: expect.stringContaining('exists already'),
  });
});

it.each([
  ['SQLite', false, false],
  ...(isDeployed ? [['MariaDB', true, false]] : [['SQLite and S3', false, true]]),
  ...(!isDeployed && process.env.TEST_MARIADB_URL ? [['MariaDB', true, false]] : []),
])('restores to %s, where every link works', async (_name, deployed, onS3) => {
  const target = await prepareInstance({
    services,
    deployed,
    env: onS3 ? (await startS3()).env : {},
  });
  rmSync(join(target.folder, 'Eludris.toml'));
  expect(await target.cli(['restore', archive])).toEqual({
    status: 0,
    output: expect.stringMatching(/Restoring[^]*Restored 3 files/),
  });
  expect(readFileSync(join(target.folder, 'Eludris.toml'), 'utf8')).toContain('The source');
  expect(readdirSync(target.folder).filter((name) => name.startsWith('.env'))).toEqual([
    '.env.restored',
  ]);

  await target.start();
  await expectServes(target, uploads.slice(0, 3));
  expect((await target.effis.get(`/static/${'%C3%A9'.repeat(100)}.txt`)).bytes.toString()).toBe(
    'rules',
  );
  expect((await target.effis.get(`/${uploads[0].data.id}?size=64`)).status).toBe(200);
  expect(BigInt((await target.effis.upload('new')).body.id)).toBeGreaterThan(
    BigInt(uploads[2].data.id),
  );
});

it('refuses to restore over data', async () => {
  const before = source.filesOnDisk();
  expect(await source.cli(['restore', archive])).toEqual({
    status: 1,
    output: expect.stringContaining('has data already'),
  });
  expect(source.filesOnDisk()).toEqual(before);
});

it('leaves nothing of a damaged archive, so that a good one can follow', async () => {
  const whole = readFileSync(archive);
  const edited = (from, to) =>
    gzipSync(Buffer.from(gunzipSync(whole).toString('latin1').replace(from, to), 'latin1'));
  const flipped = Buffer.from(whole);
  flipped[whole.length >> 1] ^= 1;
  const target = await prepareInstance({ services });
  await setUp(target);

  for (const [content, cause] of [
    [whole.subarray(0, whole.length >> 1), /not a whole Eludris backup/],
    [whole.subarray(0, -4), /not a whole Eludris backup/],
    [flipped, /not a whole Eludris backup/],
    [edited('twin.gif', 'evil.gif'), /checksum does not match/],
    [edited('"001-files"', '"999-later"'), /newer release/],
    ['some text', /not a whole Eludris backup/],
  ]) {
    const path = join(tempFolder(), 'damaged');
    writeFileSync(path, content);
    const { status, output } = await target.cli(['restore', path]);
    expect([status, output]).toEqual([1, expect.stringMatching(cause)]);
    expect(output).not.toMatch(/\n\s+at /);
    expect([target.filesOnDisk(), await target.query('select id from files')]).toEqual([[], []]);
  }
  expect((await target.cli(['restore', archive])).status).toBe(0);
  expect(readFileSync(join(target.folder, 'Eludris.toml'), 'utf8')).not.toContain('The source');
  expect(readFileSync(join(target.folder, 'Eludris.toml.restored'), 'utf8')).toContain(
    'The source',
  );
});

it('is consistent while uploads go on, and covers a table that it has never heard of', async () => {
  const rows = Array.from({ length: 450 }, (_, n) => `(${n % 7}, 'row ${n}', x'00ff')`);
  await source.query(LATER_TABLE);
  await source.query(`insert into later values ${rows}`);
  const acknowledgedBefore = [...uploads];
  let isDone = false;
  const backup = backUp().finally(() => (isDone = true));
  while (!isDone) await upload(randomBytes(10_000), 'busy.bin');

  const target = await prepareInstance({ services });
  await setUp(target);
  await target.query(LATER_TABLE);
  expect((await target.cli(['restore', (await backup).path])).status).toBe(0);
  await target.start();
  const restored = (await target.query('select id from files')).length;
  expect(restored).toBeGreaterThanOrEqual(acknowledgedBefore.length);
  await expectServes(target, uploads.slice(0, restored));
  const later = 'select a, b, hex(c) from later order by a, b';
  expect(await target.query(later)).toEqual(await source.query(later));
});

it('still backs up the rest when a file has vanished, and says which', async () => {
  const holed = await startInstance({ services });
  const lost = (await holed.effis.upload('lost', 'a', '/v0.4')).body.id;
  rmSync(join(holed.folder, 'data/files/blobs'), { recursive: true });
  await holed.effis.upload('kept', 'kept.txt');
  const { path, status, output } = await backUp(holed);
  expect([status, output]).toEqual([2, expect.stringContaining(`File ${lost} is missing`)]);

  const target = await prepareInstance({ services });
  expect((await target.cli(['restore', path])).status).toBe(0);
  expect(await target.query('select name from files')).toEqual([{ name: 'kept.txt' }]);
});

it('does not back up an instance that is not there', async () => {
  const { path, status, output } = await backUp(await prepareInstance());
  expect([status, output, existsSync(path)]).toEqual([
    1,
    expect.stringContaining('no instance here'),
    false,
  ]);
});

it('leaves a database from a newer release untouched', async () => {
  const newer = await prepareInstance();
  await setUp(newer);
  await newer.query("update migrations set name = '999-later' where name = '002-images'");
  const before = await newer.query('select name from migrations');
  for (const command of [['start'], ['restore', archive], ['backup', 'out']]) {
    expect(await newer.cli(command)).toEqual({
      status: 1,
      output: expect.stringContaining('newer release'),
    });
  }
  expect(await newer.query('select name from migrations')).toEqual(before);
});
