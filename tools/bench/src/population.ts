import type { TestInstance } from '@eludris/testing';
import { insertRows, newId, seedPeople, seedSphere } from './seeding';

export interface Population {
  tokens: string[];
  /** The one channel of each sphere. */
  channels: number[];
}

/** One channel and no roles in each sphere. */
export async function populate(
  instance: TestInstance,
  users: number,
  perSphere: number,
): Promise<Population> {
  const people = await seedPeople(instance, users);
  const channels = [];
  for (let first = 0; first < users; first += perSphere) {
    const [id, channel] = [newId(), newId()];
    await seedSphere(instance, id, people.slice(first, first + perSphere));
    await insertRows(instance, 'channels', [
      { id: channel, type: 'TEXT', sphere_id: id, category_id: id, name: 'general' },
    ]);
    channels.push(channel);
  }
  return { tokens: await Promise.all(people.map((person) => person.token())), channels };
}
