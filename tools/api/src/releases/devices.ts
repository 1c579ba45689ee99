// What users' own devices hold of a data set: `devices.json`.
import { Client } from '@eludris/client';
import type { Id } from '@eludris/todel';

/** A session that holds its user's encryption key. */
export interface Device {
  userId: Id;
  token: string;
  recoveryCode: string;
  /** The entries of its `keyStore`. */
  store: [string, unknown][];
}

export interface EncryptedPlaces {
  channels: Record<string, Id>;
  sphere: Id;
  /** An admin's invite to that sphere, which nobody has used. */
  invite: { code: string; secret: string };
}

export const clientOn = (url: string, { token, store }: Pick<Device, 'token' | 'store'>): Client =>
  new Client(url, { token, keyStore: new Map(store) });

/** All that a client can read in the encrypted places, as plain values. */
export async function readEncrypted(
  client: Client,
  { channels, sphere }: EncryptedPlaces,
): Promise<Record<string, object[]>> {
  const read: Record<string, object[]> = {};
  for (const [name, channelId] of Object.entries(channels)) {
    read[name] = [];
    const messages = await client.api.getMessages({ channelId });
    for (const { content, encryption, attachments, reference } of messages) {
      const files = attachments.map(async (each) => (await client.download(each)).text());
      const [status, quoted] = [encryption?.status, reference?.content ?? null];
      read[name].push({ content, status, quoted, files: await Promise.all(files) });
    }
  }
  read.posts = [];
  const { posts } = await client.api.getPosts({ sphere });
  for (const { id, title, poll, encryption } of posts) {
    const { comments } = await client.api.getComments({ postId: id });
    read.posts.push({
      title,
      status: encryption?.status,
      options: poll?.options,
      comments: comments.map(({ content }) => content),
    });
  }
  return read;
}
