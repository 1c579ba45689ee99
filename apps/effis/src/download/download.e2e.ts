import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fixture, startInstance } from '@eludris/testing';
import { toShortId } from '@eludris/todel';

const photo = fixture('media/plain.png');

let instance, effis, file;
beforeAll(async () => {
  instance = await startInstance({ services: ['effis'] });
  ({ effis } = instance);
  file = (await effis.upload(photo, 'photo.png')).body;
});

it.each(['', '/attachments'])('serves, describes and downloads under %j', async (prefix) => {
  for (const id of [file.id, toShortId(BigInt(file.id))]) {
    for (const [suffix, disposition] of [
      ['', 'inline'],
      ['/download', 'attachment'],
    ]) {
      expect(await effis.get(`${prefix}/${id}${suffix}`)).toMatchObject({
        status: 200,
        bytes: photo,
        headers: {
          'content-type': 'image/png',
          'content-length': `${photo.length}`,
          'content-disposition': `${disposition}; filename="photo.png"`,
        },
      });
    }
    expect((await effis.get(`${prefix}/${id}/data`)).body).toEqual(file);
  }
});

it.each(['/1', '/abc', '/attachments/1/data', `/${'9'.repeat(60)}`, '/a/b/c/d', '/', '/static'])(
  'finds nothing at %s',
  async (path) => {
    expect((await effis.get(path)).body).toEqual({
      status: 404,
      message: 'The requested resource cannot be found',
    });
  },
);

it('names an unknown bucket and a broken escape', async () => {
  expect((await effis.get(`/pail/${file.id}`)).body).toMatchObject({
    status: 422,
    data: { field_name: 'bucket' },
  });
  expect((await effis.get('/static/%zz')).body).toMatchObject({
    status: 400,
    data: { field_name: 'path' },
  });
});

describe('static files', () => {
  beforeAll(() => {
    const folder = join(instance.folder, 'data/files/static');
    for (const name of ['lögo 1.png', 'data']) writeFileSync(join(folder, name), photo);
    mkdirSync(join(folder, 'folder'));
  });

  it.each([
    ['/static/l%C3%B6go%201.png', 'image/png', /^inline/],
    ['/static/l%C3%B6go%201.png/download', 'image/png', /^attachment/],
    ['/static/data', 'application/octet-stream', /^inline/],
  ])('serves %s', async (path, type, disposition) => {
    expect(await effis.get(path)).toMatchObject({
      bytes: photo,
      headers: { 'content-type': type, 'content-disposition': expect.stringMatching(disposition) },
    });
  });

  it.each(['missing.png', 'folder', '../../../Eludris.toml'])('has no %s', async (name) => {
    expect((await effis.get(`/static/${name}`)).body).toMatchObject({ status: 404 });
  });

  it.each([
    '..%2F..%2F..%2FEludris.toml',
    '%2Fetc%2Fpasswd',
    '..%5Cx',
    '..',
    'a%00',
    'x'.repeat(300),
  ])('refuses the name %s', async (name) => {
    expect((await effis.get(`/static/${name}`)).body).toMatchObject({
      status: 422,
      data: { field_name: 'name' },
    });
  });
});
