import { ok, Site, type TestUser } from '@eludris/testing';
import type { Question } from './questions';

/** A visitor who has spoken here, a visit of our own, a blocked handle and a blocked instance. */
export async function seedFederation(site: Site, member: TestUser): Promise<Question[]> {
  const other = await Site.start();
  const guest = await other.signUp('guest');
  const { id, general } = await member.createSphere();
  await ok(site.for(guest).get(`/spheres/${id}/join`));
  await ok(site.for(guest).post(`/channels/${general}/messages`, { content: 'From afar' }));
  await ok(member.put(`/visits/${other.host}`));
  await ok(member.put('/handles/troll@spam.example/block'));
  await site.instance.cli(['federation', 'block', 'spam.example']);
  await other.stop();
  const paths = [`/spheres/${id}/members`, `/channels/${general}/messages`];
  return paths.map((api) => ({ api, as: 'member' }));
}
