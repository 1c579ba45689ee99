import { invalidField, ok, startInstance } from '@eludris/testing';

let ada, bo;
beforeAll(async () => {
  const instance = await startInstance();
  [ada, bo] = [await instance.signUp(), await instance.signUp()];
});

async function channelWith(count) {
  const { general } = await ada.createSphere({}, bo);
  const sent = await Promise.all(Array.from({ length: count }, () => ada.say(general, 'x')));
  const ids = sent.map(({ id }) => id).sort((a, b) => a - b);
  return { general, base: `/channels/${general}`, ids };
}

const idsAt = async (path) => (await ok(bo.get(path))).map(({ id }) => id);

it('pins once, lists the last pin first, and loses a pin with its message', async () => {
  const { general, base, ids } = await channelWith(3);
  const gateway = await bo.connect();
  for (const at of [1, 0, 1, 2]) await ok(ada.put(`${base}/pins/${ids[at]}`));
  expect(await idsAt(`${base}/pins`)).toEqual([ids[2], ids[0], ids[1]]);

  await ok(ada.delete(`${base}/pins/${ids[0]}`));
  expect(await gateway.next('MESSAGE_UNPIN')).toEqual({
    channel_id: general,
    message_id: ids[0],
    user_id: ada.id,
  });
  expect(gateway.ops.filter((op) => op === 'MESSAGE_PIN')).toHaveLength(3);
  await ok(ada.delete(`${base}/messages/${ids[2]}`));
  expect(await idsAt(`${base}/pins`)).toEqual([ids[1]]);
  expect((await ok(bo.get(`${base}/messages`))).map(({ pinned }) => pinned)).toEqual([
    undefined,
    true,
  ]);
});

it('lets both sides of a DM pin', async () => {
  const dm = await ada.make(`/users/${bo.id}/dm`);
  const { id } = await ada.say(dm, 'x');
  await ok(bo.put(`/channels/${dm}/pins/${id}`));
  expect(await idsAt(`/channels/${dm}/pins`)).toEqual([id]);
});

it('takes a hundred pins in a channel', async () => {
  const { base, ids } = await channelWith(101);
  await Promise.all(ids.slice(1).map((id) => ok(ada.put(`${base}/pins/${id}`))));
  expect(await ada.put(`${base}/pins/${ids[0]}`)).toMatchObject(invalidField('pins'));
  expect(await idsAt(`${base}/pins`)).toHaveLength(100);
});

it('gives the page around a message, full also near an end and where one was deleted', async () => {
  const { base, ids } = await channelWith(11);
  const around = (at, limit) => idsAt(`${base}/messages?around=${ids[at]}&limit=${limit}`);
  expect(await around(5, 5)).toEqual(ids.slice(3, 8));
  expect(await around(5, 4)).toEqual(ids.slice(4, 8));
  expect(await around(5, 1)).toEqual([ids[5]]);
  expect(await around(0, 5)).toEqual(ids.slice(0, 5));
  expect(await around(10, 5)).toEqual(ids.slice(6));
  expect(await around(2, 50)).toEqual(ids);
  await ok(ada.delete(`${base}/messages/${ids[5]}`));
  expect(await around(5, 4)).toEqual([ids[3], ids[4], ids[6], ids[7]]);
  expect(await bo.get(`${base}/messages?around=1&after=1`)).toMatchObject(invalidField('around'));
});

it('gives a nonce back with the new message, and does not store it', async () => {
  const { general, base } = await channelWith(0);
  const gateway = await ada.connect();
  expect((await ada.say(general, 'x', { nonce: 'n1' })).nonce).toBe('n1');
  expect((await gateway.next('MESSAGE_CREATE')).nonce).toBe('n1');
  expect((await ok(ada.get(`${base}/messages`)))[0]).not.toHaveProperty('nonce');
});
