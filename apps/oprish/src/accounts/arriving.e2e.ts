import { invalidField, ok, startInstance, TestUser } from '@eludris/testing';

const signUp = ({ api }, username, invite) =>
  api.post('/users', {
    username,
    email: `${username}@example.org`,
    password: TestUser.password,
    invite,
  });

async function hostedBy(settings) {
  const instance = await startInstance({ settings: { registration: 'invite', ...settings } });
  expect(await ok(instance.api.get('/welcome'))).toEqual({ has_users: false });
  await ok(signUp(instance, 'host', await instance.claimCode()));
  expect(await ok(instance.api.get('/welcome'))).toEqual({ has_users: true });
  const host = await TestUser.logIn(instance, 'host');
  const { id } = await host.createSphere({ private: true });
  const inviteBy = async (user, body) => (await ok(user.post(`/spheres/${id}/invites`, body))).code;
  return { instance, host, id, inviteBy };
}

it("lets a member's invite sign up and join, as often as it says", async () => {
  const { instance, host, id, inviteBy } = await hostedBy({ members_invite: true });
  expect((await ok(instance.api.get('/'))).members_invite).toBe(true);
  const code = await inviteBy(host, { max_uses: 1 });
  const replies = await Promise.all(['ann', 'ben'].map((name) => signUp(instance, name, code)));
  expect(replies.map(({ status }) => status).sort()).toEqual([201, 422]);

  const { username } = replies.find(({ status }) => status === 201).body;
  const guest = await TestUser.logIn(instance, username);
  expect((await guest.connect()).snapshot.spheres).toMatchObject([{ id, member_count: 2 }]);

  const theirs = await inviteBy(guest, {});
  await ok(host.put(`/admin/users/${guest.id}/disabled`));
  expect(await signUp(instance, 'cat', theirs)).toMatchObject(invalidField('invite'));
});

it("takes no member's invite unless the operator says so", async () => {
  const { instance, host, inviteBy } = await hostedBy({});
  expect(await signUp(instance, 'ann', await inviteBy(host, {}))).toMatchObject(
    invalidField('invite'),
  );
});
