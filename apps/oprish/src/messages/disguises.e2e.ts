import { toUlid } from '@eludris/revolt';
import { ok, startInstance } from '@eludris/testing';
import { messageNotice, PERMISSIONS } from '@eludris/todel';

let instance, owner, member, ownersBot, membersBot, sphere;
beforeAll(async () => {
  instance = await startInstance({ services: ['oprish'] });
  [owner, member] = [await instance.signUp('owner'), await instance.signUp('member')];
  [ownersBot, membersBot] = [await owner.createBot(), await member.createBot()];
  sphere = await owner.createSphere({}, member, membersBot);
});

const _disguise = { name: 'The Owner', avatar: 'https://example.org/owner.png' };
const statusesIn = (channelId, users) =>
  Promise.all(
    users.map(
      async (user) =>
        (await user.post(`/channels/${channelId}/messages`, { content: 'x', _disguise })).status,
    ),
  );

it('is for bots alone in a DM, and for those of its owner in a group', async () => {
  const dm = await ok(member.post(`/users/${membersBot.id}/dm`));
  expect(await statusesIn(dm.id, [member, membersBot])).toEqual([403, 200]);
  const others = [member, membersBot, ownersBot];
  const group = await owner.make('/channels', { name: 'Us', members: others.map(({ id }) => id) });
  expect(await statusesIn(group, [owner, ...others])).toEqual([403, 403, 403, 200]);
});

it("takes a role in a new sphere, and a person's real name then comes first", async () => {
  expect(await statusesIn(sphere.general, [member, membersBot])).toEqual([403, 403]);
  const base = `/spheres/${sphere.id}`;
  const role = await owner.make(`${base}/roles`, { name: 'Bridge', allow: PERMISSIONS.Masquerade });
  const shown = [];
  for (const user of [member, membersBot]) {
    await ok(owner.put(`${base}/members/${user.id}/roles/${role}`));
    const message = await user.say(sphere.general, 'x', { _disguise });
    const { masquerade } = await ok(
      instance.oprish.get(
        `/revolt/channels/${toUlid(sphere.general)}/messages/${toUlid(message.id)}`,
        { 'x-session-token': owner.token },
      ),
    );
    shown.push([messageNotice(message, 'S', () => undefined).title, masquerade]);
  }
  const own = `${member.username} (as The Owner)`;
  expect(shown).toEqual([
    [`${own} in #general, S`, { name: own }],
    [`The Owner (via ${membersBot.username}) in #general, S`, _disguise],
  ]);
});
