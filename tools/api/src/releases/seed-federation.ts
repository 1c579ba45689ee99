import { eventually, ok, Site, TestUser } from '@eludris/testing';
import type { FileData, Id } from '@eludris/todel';
import type { Question } from './questions';
import { keyholder, type Keyholder } from './seed-encryption';
import { cli } from './stored-data';

/** Visitors here: one who stays, one who has left, one who is banned and blocked, and one who is erased. */
async function seedVisitors(site: Site, other: Site, member: TestUser): Promise<string[]> {
  const { id, general } = await member.createSphere();
  async function arrive(name: string) {
    const user = await other.signUp(name);
    await ok(user.patch('/users/profile', { avatar: await user.uploadImage('avatars') }));
    const here = site.for(user);
    await ok(here.get(`/spheres/${id}/join`));
    await ok(here.post(`/channels/${general}/messages`, { content: `From afar, ${name}` }));
    return { user, here, id: (await ok<{ id: Id }>(here.get('/users/@me'))).id };
  }
  const [guest, gone] = [await arrive('guest'), await arrive('gone')];
  const [pest, erased] = [await arrive('pest'), await arrive('erased')];

  const effis = other.instance.effis.with({ authorization: guest.user.token });
  const file = await ok<FileData>(
    effis.upload('A visitor’s file', 'afar.txt', `/v0.4/external/${site.host}/attachments`),
  );
  const attachments = [{ file_id: file.id, key: file.key }];
  await ok(guest.here.post(`/channels/${general}/messages`, { attachments }));
  await ok(guest.here.put(`/users/${member.id}/friend`));
  await ok(member.put(`/users/${guest.id}/friend`));
  const direct = await member.make(`/users/${guest.id}/dm`, {});
  await ok(guest.here.post(`/channels/${direct}/messages`, { content: 'A DM from afar' }));

  await ok(member.put(`/spheres/${id}/bans/${pest.id}`, { reason: 'A pest' }));
  await ok(member.put(`/handles/${pest.user.handle}/block`));
  await ok(member.post('/reports', { type: 'USER', id: pest.id, reason: 'From afar' }));
  await ok(gone.user.delete(`/visits/${site.host}`));
  await ok(erased.user.delete('/users', { password: TestUser.password }));
  await eventually(async () => {
    const members = await ok<object[]>(member.get(`/spheres/${id}/members`));
    if (members.length > 2) throw new Error('Visitors who have gone are still members.');
  });
  const histories = [general, direct].map((channel) => `/channels/${channel}/messages`);
  return [`/spheres/${id}/members`, `/spheres/${id}/bans`, '/relationships', ...histories];
}

/** Leaves a host's chain and a pinned key in the traveller's key store. */
async function seedVisit(other: Site, traveller: Keyholder): Promise<void> {
  const local = await keyholder(other.instance, await other.signUp('local'));
  const there = traveller.client.external(other.host);
  const { id: channelId } = await there.api.openDirectChannel({ user: local.user.id });
  await there.encryption.enable(channelId);
  await there.send(channelId, 'Sealed abroad');
}

export async function seedFederation(
  site: Site,
  member: TestUser,
  traveller: Keyholder,
): Promise<Question[]> {
  const other = await Site.start();
  const paths = await seedVisitors(site, other, member);
  await seedVisit(other, traveller);
  await ok(member.put(`/visits/${other.host}`));
  // First, so that nothing looks that name up.
  await cli(site.instance, 'federation block spam.example');
  await ok(member.put('/handles/troll@spam.example/block'));
  await other.stop();
  return [
    ...[...paths, '/visits'].map((api) => ({ api, as: 'member' })),
    { api: '/admin/peers', as: 'owner' },
  ];
}
