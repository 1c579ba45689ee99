import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  createDatabase,
  describeWith,
  fixture,
  prepareInstance,
  queryDatabase,
  startInstance,
  tempFolder,
} from '@eludris/testing';

const photo = fixture('media/portrait-gps.jpg');

async function originalInstance(idType, [first, twin, text, lost, odd]) {
  const url = await createDatabase();
  await queryDatabase(
    url,
    `create table files (id ${idType} primary key, file_id ${idType}, name varchar(256), content_type varchar(32),
      hash varchar(64), bucket varchar(32), spoiler boolean, width int, height int) charset utf8mb4`,
  );
  const rows = [
    [first, first, '写真 🎉.jpg', 'attachments', 1],
    [twin, first, 'twin.jpg', 'attachments', 0],
    [text, text, 'notes.txt', 'attachments', 0],
    [lost, lost, 'lost.bin', 'attachments', 0],
    [odd, text, 'odd.txt', '../static', 0],
  ];
  const values = rows.map((row) => `(${row.map((value) => `'${value}'`)})`);
  await queryDatabase(
    url,
    `insert into files (id, file_id, name, bucket, spoiler) values ${values}`,
  );

  const folder = tempFolder();
  const files = {
    [`attachments/${first}`]: photo,
    [`attachments/${text}`]: 'hello',
    'static/logo.txt': 'logo',
  };
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return { url, folder };
}

// In 0.3.2, rows of one second can differ in nothing but their instance bits.
const longIds = [1n, 2n, 3n, 4n, 5n].map(
  (instance) => `${(20_091_191n << 64n) | (instance << 16n) | 5n}`,
);
const shortIds = [
  '2195354353667',
  '2195354353668',
  '18446744073709551615',
  '9007199254740993',
  '7',
];

describeWith(['mariadbd', 'redis-server'], 'moving in from the original', () => {
  it.each([
    ['0.3.2', 'varchar(40)', longIds],
    ['0.3.3', 'bigint unsigned', shortIds],
  ])(
    'takes over a %s instance, lists the rest, and can run again',
    async (_version, idType, ids) => {
      const [first, twin, text, lost, odd] = ids;
      const { url, folder } = await originalInstance(idType, ids);
      const checksum = await queryDatabase(url, 'checksum table files');
      const instance = await startInstance({ services: ['effis'] });
      const { effis } = instance;
      const runImport = () => instance.cli(['import', '--database', url, '--files', folder]);

      const { status, output } = await runImport();
      expect(output).toContain(`Could not take "attachments/${lost}": Cannot read`);
      expect(output).toContain(`Could not take "../static/${odd}": there is no such bucket`);
      expect([status, output]).toEqual([2, expect.stringContaining('Imported 4 files')]);

      expect((await effis.get(`/${first}/data`)).body).toEqual({
        id: first,
        name: '写真 🎉.jpg',
        bucket: 'attachments',
        spoiler: true,
        metadata: { type: 'image', width: 48, height: 64 },
      });
      expect((await effis.get(`/attachments/${twin}`)).bytes).toEqual(photo);
      expect((await effis.get(`/v0.4/${text}/download`)).bytes.toString()).toBe('hello');
      expect((await effis.get('/static/logo.txt')).bytes.toString()).toBe('logo');
      expect(instance.filesOnDisk()).toHaveLength(3);

      writeFileSync(join(folder, 'attachments', lost), 'found');
      expect((await runImport()).output).toContain(
        'Imported 1 files. 4 were here already, and 1 could not',
      );
      expect((await effis.get(`/${lost}`)).bytes.toString()).toBe('found');

      await instance.cli(['attachments', 'remove', text]);
      await instance.cli(['static', 'remove', 'logo.txt']);
      expect((await runImport()).output).toContain('Imported 0 files');
      for (const path of [`/${text}/data`, '/static/logo.txt'])
        expect((await effis.get(path)).status).toBe(404);
      expect(await queryDatabase(url, 'checksum table files')).toEqual(checksum);
    },
  );

  it("does not start on the original's database, and leaves it alone", async () => {
    const { url } = await originalInstance('varchar(40)', longIds);
    const instance = await prepareInstance({ env: { DATABASE_URL: url } });
    expect(await instance.cli(['start'])).toEqual({
      status: 1,
      output: expect.stringContaining('eludris import'),
    });
    expect(await queryDatabase(url, 'show tables')).toHaveLength(1);
  });

  it('names a source that is not one', async () => {
    const instance = await prepareInstance();
    const from = async (url, folder) =>
      (await instance.cli(['import', '--database', url, '--files', folder])).output;
    expect(await from(await createDatabase(), tempFolder())).toMatch(
      /Cannot read the original's files table.*doesn't exist/,
    );
    expect(await from('postgres://x/y', tempFolder())).toContain('--database must be a URL');
    expect(await from(await createDatabase(), 'nowhere')).toContain('is no folder');
  });
});
