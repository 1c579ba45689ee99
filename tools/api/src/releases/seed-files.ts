import { fixture, ok, type HttpClient, type TestInstance, type TestUser } from '@eludris/testing';
import type { FileData, Id } from '@eludris/todel';
import { cli } from './stored-data';

export interface SeededFiles extends Record<'photo' | 'secret', FileData> {
  /** Of Effis, for questions. */
  paths: string[];
}

export async function seedFiles(instance: TestInstance): Promise<SeededFiles> {
  const upload = (name: string, as: string, ...fields: [string, string][]) =>
    ok<FileData>(instance.effis.postForm('/v0.4', ['file', fixture(name), as], ...fields));
  const files = {
    photo: await upload('media/plain.png', "写真 'one'.png", ['spoiler', 'true']),
    secret: await upload('media/notes.txt', 'secret.txt', ['private', 'true']),
    // No message holds this one.
    clip: await upload('media/clip.webm', 'clip.webm'),
  };
  const { id: longId } = await ok<{ id: string }>(instance.effis.upload('From a 0.3 client'));
  await ok(instance.effis.get(`/v0.4/${files.photo.id}?size=32`));
  await cli(instance, 'static add - --name rules.txt', 'Be kind.');
  const paths = [
    ...Object.values(files).flatMap(({ id, key }) =>
      ['', '/data'].map((end) => `/v0.4/attachments/${id}${end}${key ? `?key=${key}` : ''}`),
    ),
    ...[`/v0.4/${files.secret.id}`, `/v0.4/${files.photo.id}?size=32`],
    ...[`/attachments/${longId}`, `/attachments/${longId}/data`, '/static/rules.txt'],
  ];
  return { ...files, paths };
}

type Destination = 'direct' | 'cellar' | 'hidden' | 'general';

/**
 * Attachments that were uploaded without `private`, by where they went. Each holds its own name as text.
 * `root` and `borrowed` went to the DM: one is a stranger's upload at the root, the other another user's.
 * `anonymous` went there too, and its sender uploaded it without a token.
 */
export type KeylessFiles = Record<Destination | 'root' | 'borrowed' | 'anonymous', Id>;

export async function seedKeylessFiles(
  { effis }: TestInstance,
  { owner, outsider }: Record<'owner' | 'outsider', TestUser>,
  channels: Record<Destination, Id>,
): Promise<KeylessFiles> {
  const as = ({ token }: TestUser) => effis.with({ authorization: token });
  async function send(name: string, to: Destination, uploader: HttpClient, path = '/v0.4') {
    const file = await ok<{ id: Id | string }>(uploader.upload(name, `${name}.txt`, path));
    // The root gives IDs in their long form.
    const id =
      typeof file.id === 'number'
        ? file.id
        : (await ok<FileData>(effis.get(`/v0.4/${file.id}/data`))).id;
    await owner.say(channels[to], `The file "${name}"`, { attachments: [{ file_id: id }] });
    return id;
  }
  return {
    direct: await send('direct', 'direct', as(owner)),
    cellar: await send('cellar', 'cellar', as(owner)),
    hidden: await send('hidden', 'hidden', as(owner)),
    general: await send('general', 'general', as(owner)),
    root: await send('root', 'direct', effis, '/'),
    borrowed: await send('borrowed', 'direct', as(outsider), '/'),
    anonymous: await send('anonymous', 'direct', effis),
  };
}
