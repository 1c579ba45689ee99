import { readFileSync } from 'node:fs';
import { toUlid } from '@eludris/revolt';
import { fixture, ok, startInstance, TestUser } from '@eludris/testing';

const picture = fixture('media/plain.png');

async function withMember(settings) {
  const instance = await startInstance({ settings });
  const account = { username: 'ada', email: 'ada@example.org', password: TestUser.password };
  await ok(instance.api.post('/users', { ...account, invite: await instance.claimCode() }));
  return { instance, ada: await TestUser.logIn(instance, 'ada') };
}

const tries = async ({ oprish, api, effis }) => ({
  lobby: (await oprish.post('/messages', { author: 'me', content: 'Hello' })).status,
  uploads: await Promise.all(
    ['/', '/v0.4', '/v0.4/avatars', '/revolt/attachments'].map(
      async (path) => (await effis.upload(picture, 'a.png', path)).status,
    ),
  ),
  profile: (await api.get('/users/ada')).status,
});

it.each(['closed', 'invite'])(
  'shuts strangers out when registration is %s',
  async (registration) => {
    const { instance, ada } = await withMember({ registration });
    const { api, effis, oprish } = instance;
    expect(await tries(instance)).toEqual({
      lobby: 404,
      uploads: [401, 401, 401, 401],
      profile: 401,
    });
    expect((await api.get('/')).body).toMatchObject({
      lobby: false,
      guest_browsing: false,
      anonymous_uploads: false,
    });

    expect(await instance.cli(['doctor'])).toEqual({
      status: 0,
      output: expect.stringMatching(/^ok +strangers +can neither/m),
    });

    const sphere = await ada.createSphere();
    const { code } = await ok(ada.post(`/spheres/${sphere.id}/invites`, {}));
    const known = { user: ada.id, sphere: sphere.id, channelId: sphere.general, code };
    const { paths } = JSON.parse(readFileSync('tools/api/snapshots/oprish-0.4.json', 'utf8'));
    const answered = [];
    for (const path of Object.keys(paths).filter((each) => paths[each].get)) {
      const { status } = await api.get(path.replace(/\{(\w+)\}/g, (_, name) => known[name] ?? 1));
      if (status !== 401) answered.push(path);
    }
    expect(answered).toEqual(['/', '/invites/{code}', '/welcome']);

    // Anyone could guess a verified sphere's namespace.
    await instance.query(`update spheres set namespace = 'garden' where id = ${sphere.id}`);
    const lookUp = async (who) => (await who.get('/invites/Garden')).status;
    expect([await lookUp(api), await lookUp(ada)]).toEqual([401, 200]);

    const avatar = await effis
      .with({ authorization: ada.token })
      .upload(picture, 'a.png', '/v0.4/avatars');
    expect((await ada.patch('/users/profile', { avatar: avatar.body.id })).status).toBe(200);
    // A picture in a page has no token.
    expect((await fetch(`${effis.url}/v0.4/avatars/${avatar.body.id}`)).status).toBe(200);
    const drawn = `${oprish.url}/revolt/users/${toUlid(ada.id)}/default_avatar`;
    expect((await fetch(drawn)).status).toBe(200);
  },
);

it('lets a key that is set win', async () => {
  const { instance } = await withMember({
    registration: 'closed',
    oprish: { lobby: true, guest_browsing: true },
    effis: { anonymous_uploads: true },
  });
  expect(await tries(instance)).toEqual({
    lobby: 200,
    uploads: [200, 200, 200, 200],
    profile: 200,
  });
  expect((await instance.cli(['doctor'])).output).toMatch(/^warn +strangers .*oprish\.lobby/m);
});
