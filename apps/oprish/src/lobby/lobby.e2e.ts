import { startInstance } from '@eludris/testing';

let instance, gateway;
beforeAll(async () => {
  instance = await startInstance({ services: ['oprish', 'pandemonium'] });
  gateway = await instance.connect();
});

const hello = { author: 'Ada', content: 'Héllo <b>"wörld"</b>\n\0' };

async function expectDelivered(reply, message) {
  expect([reply.status, reply.body]).toEqual([200, message]);
  // Had an earlier, refused message leaked out, it would arrive first.
  expect(await gateway.next('MESSAGE_CREATE')).toEqual(message);
}

it.each([
  ['a short author', { ...hello, author: '🎉' }, 422, 'author'],
  ['a long author', { ...hello, author: 'a'.repeat(33) }, 422, 'author'],
  ['no author', { content: 'x' }, 422, 'author'],
  ['empty content', { ...hello, content: '' }, 422, 'content'],
  ['long content', { ...hello, content: 'a'.repeat(2049) }, 422, 'content'],
  ['content of the wrong type', { ...hello, content: 5 }, 422, 'content'],
  ['an array', [], 422, 'body'],
  ['null', 'null', 422, 'body'],
  ['deep nesting', '['.repeat(200_000) + ']'.repeat(200_000), 422, 'body'],
  ['broken JSON', '{"author":', 400, 'body'],
  ['no body', '', 400, 'body'],
  ['a legacy code page', Buffer.from(JSON.stringify(hello), 'latin1'), 400, 'body'],
  ['an oversized body', { ...hello, padding: 'x'.repeat(1024 * 1024) }, 413, 'body'],
])('refuses %s', async (_name, body, status, field) => {
  expect(await instance.oprish.post('/messages', body)).toMatchObject({
    status,
    body: { status, data: { field_name: field, error: expect.stringContaining(field) } },
  });
});

it('refuses an endless body without waiting for its end', async () => {
  const { request, reply } = instance.oprish.open('POST', '/messages');
  request.write(Buffer.alloc(1024 * 1024 + 1, ' '));
  expect((await reply).status).toBe(413);
  request.destroy();
});

it('delivers a message, without the keys that it does not know', async () => {
  await expectDelivered(await instance.oprish.post('/messages', { ...hello, admin: true }), hello);
});

it('counts code points', async () => {
  const longest = { author: '🎉'.repeat(32), content: '👍'.repeat(2048) };
  await expectDelivered(await instance.oprish.post('/messages', longest), longest);
});

it.each([
  ['plain text', JSON.stringify(hello), 'text/plain'],
  ['a form, as curl -d does', JSON.stringify(hello), 'application/x-www-form-urlencoded'],
  ['UTF-8 with a BOM', `\ufeff${JSON.stringify(hello)}`, 'application/json'],
  ['UTF-16', Buffer.from(`\ufeff${JSON.stringify(hello)}`, 'utf16le'), 'application/json'],
])('reads JSON that is sent as %s', async (_name, body, type) => {
  const reply = await instance.oprish.post('//messages/', body, { 'content-type': type });
  await expectDelivered(reply, hello);
});

it('replaces half an emoji, which strict JSON parsers would choke on', async () => {
  const body = String.raw`{"author":"Ada","content":"\ud83d \ud83d\udc4d \\ud83d"}`;
  const message = { author: 'Ada', content: '\ufffd 👍 \\ud83d' };
  await expectDelivered(await instance.oprish.post('/messages', body), message);
});

it('has no lobby when the operator turns it off', async () => {
  const closed = await startInstance({
    services: ['oprish'],
    settings: { oprish: { lobby: false } },
  });
  expect((await closed.oprish.post('/messages', hello)).status).toBe(404);
});
