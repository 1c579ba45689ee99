import { once } from 'node:events';
import { eventually, ok, onCleanUp, startInstance, TestUser } from '@eludris/testing';
import { PERMISSIONS } from '@eludris/todel';
import { unpack } from 'msgpackr';
import { WebSocket } from 'ws';

/** More than a page of any job that works in batches. */
const CROWD = 1200;
const { ViewChannel, ManageRole, ManagePermissions, BanMembers } = PERMISSIONS;

let instance;
const numbers = (count) =>
  instance.redis
    ? `seq_1_to_${count}`
    : `(with recursive n(seq) as (select 1 union all select seq + 1 from n where seq < ${count}) select seq from n)`;
const count = async (from) => (await instance.query(`select count(*) as n from ${from}`))[0].n;
const idsOf = ({ members }) => members.map(({ user }) => user.id);

beforeAll(async () => {
  instance = await startInstance();
  await instance.query(
    `insert into users (id, username) select 1000 + seq, concat('crowd', seq) from ${numbers(CROWD)}`,
  );
});

/** The crowd joined in the reverse order of its IDs, and has read the first channel. */
async function largeSphere() {
  const [owner, member] = [await instance.signUp(), await instance.signUp()];
  const { id, general, slug } = await owner.createSphere({}, member);
  const crowd = `from ${numbers(CROWD)}`;
  await instance.query(
    `insert into members (sphere_id, user_id, join_id) select ${id}, 1000 + seq, 5000 - seq ${crowd}`,
  );
  await instance.query(`insert into read_markers select 1000 + seq, ${general}, 1 ${crowd}`);
  await instance.query(
    `update spheres set member_count = member_count + ${CROWD} where id = ${id}`,
  );
  await ok(owner.patch(`/spheres/${id}`, { name: 'Large' }));
  const everyone = [
    ...Array.from({ length: CROWD }, (_, n) => 1000 + CROWD - n),
    owner.id,
    member.id,
  ];
  return { owner, member, id, general, slug, everyone, S: `/spheres/${id}` };
}

async function packedSnapshot({ token }) {
  const socket = new WebSocket(
    `${instance.pandemonium.url.replace('http', 'ws')}/v0.4?format=msgpack&hello=false&token=${token}`,
  );
  onCleanUp(() => socket.terminate());
  return unpack((await once(socket, 'message'))[0]).d;
}

it('lists every member, in the order of joining, wherever a sphere is shown', async () => {
  const { owner, member, id, everyone, S } = await largeSphere();
  const [joiner, invited] = [await instance.signUp(), await instance.signUp()];
  const [eager, lazy] = [await joiner.connect(), await joiner.connect('?members=lazy')];

  expect(idsOf(await ok(joiner.get(`${S}/join`)))).toEqual(everyone);
  expect(idsOf(await eager.next('SPHERE_JOIN'))).toEqual([...everyone, joiner.id]);
  expect(idsOf(await lazy.next('SPHERE_JOIN'))).toEqual([joiner.id]);
  const { code } = await ok(owner.post(`${S}/invites`, {}));
  expect(idsOf(await ok(invited.post(`/invites/${code}`)))).toEqual([
    ...everyone,
    joiner.id,
    invited.id,
  ]);
  expect(await count('events where length(body) > 5000')).toBe(0);

  const role = await owner.make(`${S}/roles`, { name: 'x' });
  await member.connect();
  await ok(owner.get(S));
  await ok(owner.put(`${S}/members/1500/roles/${role}`));
  await ok(owner.delete(`${S}/members/1700`));
  await ok(member.patch('/users/profile', { display_name: 'Changed' }));
  const { snapshot } = await owner.connect();
  const first = await ok(owner.get(`${S}/members?limit=1000`));
  const rest = await ok(owner.get(`${S}/members?limit=1000&after=${first.at(-1).user.id}`));
  const byId = new Map([...first, ...rest].map((each) => [each.user.id, each]));
  const expected = [...everyone, joiner.id, invited.id]
    .filter((each) => each !== 1700)
    .map((each) => byId.get(each));
  expect(byId.get(1500).roles).toEqual([role]);
  for (const sphere of [
    snapshot.spheres[0],
    (await packedSnapshot(owner)).spheres[0],
    await ok(instance.api.get(S)),
    (await ok(member.get('/spheres')))[0],
  ]) {
    expect([sphere.id, sphere.member_count]).toEqual([id, expected.length]);
    expect(sphere.members).toEqual(expected);
  }

  await ok(owner.delete(`${S}/roles/${role}`));
  expect((await ok(owner.get(S))).members.flatMap(({ roles }) => roles)).toEqual([]);
});

it('hides a channel with a few small events, and then drops the read markers of those who lost it', async () => {
  const { owner, member, general, S } = await largeSphere();
  const role = await owner.make(`${S}/roles`, { name: 'staff' });
  await ok(owner.put(`${S}/members/2100/roles/${role}`));
  await ok(owner.put(`/channels/${general}/permissions/${role}`, { allow: ViewChannel, deny: 0 }));
  const client = await member.connect('?members=lazy');
  await ok(owner.put(`/channels/${general}/permissions/default`, { allow: 0, deny: ViewChannel }));
  expect((await client.next('SPHERE_CHANNEL_DELETE')).channel_id).toBe(general);
  expect(await count('events where length(body) > 5000')).toBe(0);
  await eventually(async () => expect(await count('unswept_channels')).toBe(0));
  expect(
    await instance.query(`select user_id from read_markers where channel_id = ${general}`),
  ).toEqual([{ user_id: 2100 }]);
});

it('finds the one member in a crowd for whom a change would be an escalation', async () => {
  const { owner, member: moderator, S } = await largeSphere();
  const role = (fields) => owner.make(`${S}/roles`, { name: 'x', ...fields });
  const [managers, muzzle, banners] = [
    await role({ allow: ManageRole + ManagePermissions }),
    await role({ deny: BanMembers }),
    await role({ allow: BanMembers }),
  ];
  await ok(owner.put(`${S}/members/${moderator.id}/roles/${managers}`));
  for (const held of [muzzle, banners]) await ok(owner.put(`${S}/members/2199/roles/${held}`));

  expect((await moderator.delete(`${S}/roles/${muzzle}`)).body).toMatchObject({
    status: 403,
    info: expect.stringContaining('BanMembers'),
  });
  await ok(owner.delete(`${S}/members/2199/roles/${banners}`));
  expect((await moderator.delete(`${S}/roles/${muzzle}`)).status).toBe(204);
});

it('deletes a sphere at once, and purges it in the background through a restart', async () => {
  const { owner, member, id, general, slug, S } = await largeSphere();
  const { code } = await ok(owner.post(`${S}/invites`, {}));
  const role = await owner.make(`${S}/roles`, { name: 'x' });
  await instance.query(
    `insert into member_roles select ${id}, 1000 + seq, ${role} from ${numbers(CROWD)}`,
  );
  const { id: message } = await member.say(general, 'Soon gone');
  await instance.query(
    `insert into reactions select ${message}, 'x', 1000 + seq, null, seq from ${numbers(CROWD)}`,
  );

  await ok(owner.delete(S));
  const replies = [
    member.get(S),
    member.get(`/invites/${code}`),
    member.get(`/channels/${general}`),
    member.post(`/channels/${general}/messages`, { content: 'x' }),
  ];
  expect((await Promise.all(replies)).map(({ status }) => status)).toEqual([404, 404, 404, 401]);
  expect([
    await ok(member.get('/spheres')),
    await ok(member.get(`/discover?query=${slug}`)),
  ]).toEqual([[], []]);
  await owner.createSphere({ slug });

  await instance.restart('SIGKILL');
  // Its members are kept for as long as they could resume through its end.
  await instance.query(`update spheres set deleted_at = 1 where id = ${id}`);
  await eventually(async () => {
    for (const rest of [
      `spheres where id = ${id}`,
      `member_roles where sphere_id = ${id}`,
      `channels where id = ${general}`,
      `messages where id = ${message}`,
    ])
      expect(await count(rest)).toBe(0);
  });
});

it('erases a busy account at once, and finishes in the background through a restart', async () => {
  const [author, reader] = [await instance.signUp(), await instance.signUp()];
  const spheres = [];
  while (spheres.length < 7) spheres.push(await author.createSphere({}, reader));
  const { general } = spheres[6];
  await instance.query(
    `insert into messages (id, channel_id, author_id, content) select seq, ${general}, ${author.id}, 'x' from ${numbers(CROWD)}`,
  );
  await ok(
    author.post(`/channels/${general}/messages/${CROWD}/reactions`, {
      type: 'UNICODE',
      emoji: '👍',
    }),
  );

  await ok(author.delete('/users', { password: TestUser.password }));
  const shown = [
    await ok(reader.get(`/channels/${general}/messages?limit=1`)),
    await ok(reader.get('/spheres')),
  ];
  expect(shown[0]).toMatchObject([{ author: { username: 'deleted-user' }, reactions: [] }]);
  expect(JSON.stringify(shown)).not.toContain(author.username);
  expect((await reader.get(`/users/${author.id}`)).status).toBe(404);

  await instance.restart('SIGKILL');
  await eventually(async () => expect(await count(`users where id = ${author.id}`)).toBe(0));
  expect(await count(`messages where author_id = 1 and channel_id = ${general}`)).toBe(CROWD);
  expect(
    (await ok(reader.get('/spheres'))).map(({ owner_id, member_count }) => [
      owner_id,
      member_count,
    ]),
  ).toEqual(Array(7).fill([reader.id, 1]));
});
