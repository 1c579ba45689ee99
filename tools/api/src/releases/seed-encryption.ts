import { Client } from '@eludris/client';
import type { TestInstance, TestUser } from '@eludris/testing';
import type { Question } from './questions';

/** A group whose key has turned once. The vectors in `docs` pin what is inside the ciphertext. */
export async function seedEncryption(
  { oprish }: TestInstance,
  { owner, moderator }: Record<'owner' | 'moderator', TestUser>,
): Promise<Question[]> {
  const client = new Client(oprish.url, { token: owner.token });
  for (const { encryption } of [client, new Client(oprish.url, { token: moderator.token })])
    await encryption.setUp();
  const id = await owner.make('/channels', { name: 'Sealed', members: [moderator.id] });
  await client.encryption.enable(id);
  await client.send(id, 'Under the first key');
  await client.encryption.rotate(id);
  const file = await client.upload(new Blob(['A sealed file']), { channelId: id });
  await client.send(id, { attachments: [{ file_id: file.id }] });
  const paths = [
    '/keys',
    '/users/owner/keys',
    '/chains',
    `/chains/${id}`,
    `/channels/${id}/messages`,
  ];
  return paths.map((api) => ({ api, as: 'moderator' }));
}
