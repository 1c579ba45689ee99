import { fixture, startInstance } from '@eludris/testing';

let effis;
beforeAll(async () => {
  ({ effis } = await startInstance({ services: ['effis'] }));
});

const sized = (type, width, height) => ({ type, width, height });

it.each([
  ['plain.png', sized('image', 64, 48), 'image/png'],
  ['gps.png', sized('image', 64, 48), 'image/png'],
  ['portrait-gps.jpg', sized('image', 48, 64), 'image/jpeg'],
  ['animated.gif', sized('image', 400, 300), 'image/gif'],
  ['clip.mp4', sized('video', 64, 48), 'video/mp4'],
  ['clip.webm', sized('video', 64, 48), 'video/webm'],
  ['portrait.mov', sized('video', 48, 64), 'video/quicktime'],
  ['sound-only.mp4', { type: 'other' }, 'audio/mp4'],
  ['truncated.png', { type: 'other' }, 'application/octet-stream'],
  ['notes.txt', { type: 'text' }, 'text/plain; charset=utf-8'],
  ['notes-utf16.txt', { type: 'text' }, 'text/plain; charset=utf-16le'],
  ['script.svg', { type: 'other' }, 'image/svg+xml'],
  ['page-named-as.png', { type: 'text' }, 'text/html; charset=utf-8'],
])('types %s by its content', async (name, metadata, contentType) => {
  const { body } = await effis.upload(fixture(`media/${name}`), 'misleading.zip');
  expect(body.metadata).toEqual(metadata);
  expect((await effis.get(`/${body.id}`)).headers['content-type']).toBe(contentType);
});
