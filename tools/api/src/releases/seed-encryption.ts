import { Client } from '@eludris/client';
import { ok, type TestInstance, type TestUser } from '@eludris/testing';
import { PERMISSIONS, type Id } from '@eludris/todel';
import type { Device, EncryptedPlaces } from './devices';
import type { Question } from './questions';

/** Someone with a key, on a device that is still in use. */
export interface Keyholder {
  user: TestUser;
  client: Client;
  keyStore: Map<string, unknown>;
  recoveryCode: string;
}

export async function keyholder({ oprish }: TestInstance, user: TestUser): Promise<Keyholder> {
  const keyStore = new Map<string, unknown>();
  const client = new Client(oprish.url, { token: user.token, keyStore });
  return { user, client, keyStore, recoveryCode: await client.encryption.setUp() };
}

export const deviceOf = ({ user, keyStore, recoveryCode }: Keyholder): Device => ({
  userId: user.id,
  token: user.token,
  recoveryCode,
  store: [...keyStore],
});

type Keyholders = Record<'founder' | 'friend' | 'leaver', Keyholder>;

/** It has plain text from before, an edit, a report, and a key that was renewed halfway. */
async function seedDirect({ founder, friend }: Keyholders): Promise<Id> {
  const channelId = await founder.user.make(`/users/${friend.user.id}/dm`, {});
  await founder.user.say(channelId, 'Before encryption');
  await founder.client.encryption.enable(channelId);
  const { id } = await founder.client.send(channelId, 'A frist secret');
  const body = { content: 'A first secret' };
  await founder.client.api.patchMessage({ channelId, messageId: id, body });
  await friend.client.api.getMessages({ channelId });
  await friend.client.api.createReport({ body: { type: 'MESSAGE', id, reason: 'Disclosed' } });
  friend.recoveryCode = await friend.client.encryption.renew();
  await friend.client.send(channelId, { content: 'Under a renewed key', reference: id });
  return channelId;
}

async function seedGroup({ founder, friend, leaver }: Keyholders): Promise<Id> {
  const { client, user } = founder;
  const members = [friend.user.id, leaver.user.id];
  const channelId = await user.make('/channels', { name: 'Sealed', members });
  await client.encryption.enable(channelId);
  await leaver.client.api.getMessages({ channelId });
  await leaver.client.send(channelId, 'From one who has left');
  await ok(leaver.user.delete(`/channels/${channelId}`));
  await client.send(channelId, 'After a departure');
  await client.encryption.rotate(channelId);
  const file = await client.upload(new Blob(['A sealed file']), { channelId });
  await client.send(channelId, { attachments: [{ file_id: file.id }] });
  return channelId;
}

/** Its chain has every type of link, and its restricted channel has a chain of its own. */
async function seedSphere({ founder, friend, leaver }: Keyholders) {
  const { client, user } = founder;
  const fields = { slug: 'vault', type: 'HYBRID', private: true };
  const { id: sphere, general } = await user.createSphere(fields);
  await client.encryption.enable(sphere);
  await client.send(general, 'Before anyone came');
  async function invite(body: { max_uses?: number }) {
    const { code } = await client.api.createInvite({ sphere, body });
    return { code, secret: (await client.encryption.inviteSecret(sphere, code)) ?? '' };
  }
  for (const guest of [friend, leaver]) {
    const { code, secret } = await invite({ max_uses: 1 });
    await guest.client.api.acceptInvite({ code });
    await guest.client.encryption.join(sphere, secret);
  }
  await client.encryption.setAdmin(sphere, friend.user.id, true);
  await client.api.deleteMember({ sphere, user: leaver.user.id });
  await client.send(general, 'After a kick');

  const at = `/spheres/${sphere}`;
  const restricted = await user.make(`${at}/channels`, { name: 'inner', type: 'TEXT' });
  const role = await user.make(`${at}/roles`, { name: 'Inner' });
  await ok(user.put(`${at}/members/${friend.user.id}/roles/${role}`));
  const overrides = `/channels/${restricted}/permissions`;
  await ok(user.put(`${overrides}/default`, { allow: 0, deny: PERMISSIONS.ViewChannel }));
  await ok(user.put(`${overrides}/${role}`, { allow: PERMISSIONS.ViewChannel, deny: 0 }));
  await client.encryption.enable(restricted);
  await client.send(restricted, 'For the inner circle');

  const poll = { type: 'POLL' as const, title: 'Which lock?', options: ['Brass', '鉄'] };
  const { id: postId } = await client.api.createPost({ sphere, body: poll });
  await friend.client.api.getPost({ postId });
  await friend.client.api.votePoll({ postId, body: { choice: 1 } });
  await friend.client.api.createComment({ postId, body: { content: 'Iron lasts' } });
  return { sphere, general, restricted, invite: await invite({}) };
}

export async function seedEncryption(
  keyholders: Keyholders,
): Promise<{ places: EncryptedPlaces; questions: Question[] }> {
  const { founder, friend } = keyholders;
  const [direct, group] = [await seedDirect(keyholders), await seedGroup(keyholders)];
  const { sphere, invite, ...channels } = await seedSphere(keyholders);
  const { safetyNumber = '' } = await founder.client.encryption.contact(friend.user.id);
  await founder.client.encryption.verify(friend.user.id, safetyNumber);
  const places = { sphere, invite, channels: { direct, group, ...channels } };
  const paths = [
    ...['/keys', `/users/${founder.user.id}/keys`, '/chains', `/spheres/${sphere}/posts`],
    ...[direct, group, sphere, channels.restricted].map((id) => `/chains/${id}`),
    ...Object.values(places.channels).map((id) => `/channels/${id}/messages`),
  ];
  return { places, questions: paths.map((api) => ({ api, as: 'friend' })) };
}
