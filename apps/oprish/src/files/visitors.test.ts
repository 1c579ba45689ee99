import { Client } from '@eludris/client';
import { ok, onCleanUp, Site } from '@eludris/testing';

let home, host, owner, visitor, sphere;
beforeAll(async () => {
  [home, host] = await Promise.all([Site.start(), Site.start()]);
  owner = await host.signUp('owner');
  sphere = await owner.createSphere();
  const { token } = await home.signUp('visitor');
  const client = new Client(home.instance.oprish.url, { token, keyStore: new Map() });
  onCleanUp(() => client.disconnect());
  await client.connect();
  visitor = client.external(host.host);
  await visitor.api.joinSphere({ sphere: sphere.slug });
});

/** On the host, and through the home. */
const statusesOf = ({ id }, query = '') =>
  Promise.all(
    [
      host.instance.effis.get(`/v0.4/${id}${query}`),
      home.instance.effis.get(`/v0.4/external/${host.host}/${id}${query}`),
      home.instance.effis.get(`/v0.4/external/${host.host}/${id}/data${query}`),
    ].map(async (reply) => (await reply).status),
  );

it("locks a visitor's file with its place, also in their home's cache", async () => {
  const file = await visitor.upload(new File(['Secret'], 'a.txt'));
  expect(await statusesOf(file)).toEqual([404, 404, 404]);
  await visitor.send(sphere.general, { attachments: [{ file_id: file.id }] });
  expect(await statusesOf(file)).toEqual([200, 200, 200]);
  await ok(owner.patch(`/spheres/${sphere.id}`, { private: true }));
  expect(await statusesOf(file)).toEqual([404, 404, 404]);
  expect(await statusesOf(file, `?key=${file.key}`)).toEqual([200, 200, 200]);
});

it('lets a visitor publish a file', async () => {
  const file = await visitor.upload(new File(['Notice'], 'a.txt'), { private: false });
  expect(await statusesOf(file)).toEqual([200, 200, 200]);
});
