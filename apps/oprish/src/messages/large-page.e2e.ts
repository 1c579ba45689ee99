import { get } from 'node:http';
import { json } from 'node:stream/consumers';
import { ok, startInstance } from '@eludris/testing';

/** 24 MB in all, which is more than the sockets between us hold. */
const COUNT = 38;
const embeds = Array(10).fill({ content: `big ${'𠮷'.repeat(8188)}` });

let instance, ada, sphere, sent;
beforeAll(async () => {
  instance = await startInstance({ services: ['oprish'] });
  ada = await instance.signUp();
  sphere = await ada.createSphere();
  sent = [await ada.say(sphere.general, 'big, though small')];
  while (sent.length < COUNT)
    sent.push(await ada.say(sphere.general, 'x', { embeds, reference: sent.at(-1).id }));
});

/** Gives the response once it has begun, and reads none of it. */
const begin = (user, path) =>
  new Promise((resolve, reject) => {
    const url = `${instance.api.url}/channels/${sphere.general}/${path}`;
    get(url, { headers: { authorization: user.token } }, resolve).on('error', reject);
  });
const idsOf = (messages) => messages.map(({ id }) => id);

it('gives large messages whole, with what they quote', async () => {
  const path = `/channels/${sphere.general}`;
  const before = sent[4].id;
  expect((await ada.get(`${path}/messages?before=${before}`)).body).toEqual(sent.slice(0, 4));
  expect((await ada.get(`${path}/search?query=big&before=${before}`)).body).toEqual(
    sent.slice(0, 4).reverse(),
  );
});

it('breaks off a page whose reader is banned meanwhile', async () => {
  const reader = await instance.signUp();
  await ok(reader.get(`/spheres/${sphere.id}/join`));
  const responses = [await begin(reader, 'messages'), await begin(reader, 'search?query=big')];
  await ok(ada.put(`/spheres/${sphere.id}/bans/${reader.id}`, {}));
  for (const response of responses) await expect(json(response)).rejects.toThrow('aborted');
});

it('keeps a page full when messages are deleted while its reader is slow', async () => {
  const limit = COUNT - 2;
  const history = await begin(ada, `messages?limit=${limit}`);
  const search = await begin(ada, `search?query=big&limit=${limit}`);
  const [early, late] = [sent[3].id, sent.at(-1).id];
  await ok(ada.post(`/channels/${sphere.general}/messages/bulk-delete`, { ids: [early, late] }));

  const page = await json(history);
  expect(idsOf(page)).toEqual(idsOf(sent.slice(2)));
  expect(page.at(-1)).toMatchObject({ content: null, embeds: [] });
  const others = idsOf(sent).filter((id) => id !== early);
  expect(idsOf(await json(search))).toEqual(others.reverse().slice(0, limit));
});
