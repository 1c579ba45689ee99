import type { TestInstance } from '@eludris/testing';
import { permissionBits, PERMISSIONS } from '@eludris/todel';
import { seedHistory } from './history-seed';
import { insertRows, newId, seedPeople, seedSphere, type Person } from './seeding';
import { random } from './sentences';

export const BIG = { members: 10_000, channels: 200, roles: 20 };
export const HUGE = { members: 25_000, channels: 500, roles: 40 };

const CHANNELS_PER_CATEGORY = 20;
const MESSAGES_PER_CHANNEL = 10;

export interface BigSphere {
  id: number;
  owner: Person;
  /** Holds the highest role, which manages channels, roles and permissions. */
  moderator: Person;
  /** Holds no role. */
  witness: Person;
  /** All the other members, who hold 0 to 4 roles. */
  crowd: Person[];
  /** The channels that every member sees. The first is the one that all of them have read. */
  open: number[];
  /** All but the moderator's, from the highest down. */
  roles: number[];
}

const MODERATION = permissionBits(
  'ManageChannel',
  'ManagePermissions',
  'ManageRole',
  'ManageMessages',
);

/** A tenth of its channels are hidden from all but two roles. Each member has read a tenth. */
export async function seedBig(instance: TestInstance, size = BIG): Promise<BigSphere> {
  const sphere_id = newId();
  const people = await seedPeople(instance, size.members);
  const [owner, moderator, witness, ...crowd] = people as [Person, Person, Person, ...Person[]];
  await seedSphere(instance, sphere_id, people);

  const [staff, ...roles] = Array.from({ length: size.roles }, newId) as [number, ...number[]];
  const anyRole = () => roles[Math.floor(random() * roles.length)] ?? 0;
  await insertRows(
    instance,
    'roles',
    [staff, ...roles].map((id, rank) => {
      const allow = id === staff ? MODERATION : 0;
      return { id, sphere_id, name: `role ${rank}`, rank, allow, deny: 0 };
    }),
  );
  await insertRows(instance, 'member_roles', [
    { sphere_id, user_id: moderator.id, role_id: staff },
    ...crowd.flatMap(({ id: user_id }, n) => {
      const held = new Set(Array.from({ length: n % 5 }, anyRole));
      return [...held].map((role_id) => ({ sphere_id, user_id, role_id }));
    }),
  ]);

  const categories = Array.from({ length: size.channels / CHANNELS_PER_CATEGORY }, newId);
  await insertRows(
    instance,
    'categories',
    categories.map((id, n) => ({ id, sphere_id, name: `category ${n}`, position: n + 1 })),
  );
  const shownTo = (role_id: number) => ({ role_id, allow: PERMISSIONS.ViewChannel, deny: 0 });
  const hidden = { role_id: 'default', allow: 0, deny: PERMISSIONS.ViewChannel };
  const channels = Array.from({ length: size.channels }, (_, n) => ({
    id: newId(),
    type: 'TEXT',
    sphere_id,
    category_id: categories[Math.floor(n / CHANNELS_PER_CATEGORY)] ?? 0,
    name: `channel-${n}`,
    position: n % CHANNELS_PER_CATEGORY,
    overrides: n % 10 === 9 ? JSON.stringify([hidden, shownTo(staff), shownTo(anyRole())]) : null,
  }));
  await insertRows(instance, 'channels', channels);

  const ids = channels.map(({ id }) => id);
  const open = channels.filter(({ overrides }) => !overrides).map(({ id }) => id);
  await seedHistory(instance, ids.length * MESSAGES_PER_CHANNEL, ids, crowd);
  await instance.query(
    `insert into read_markers (user_id, channel_id, message_id)
      select user_id, id, last_message_id from members join channels using (sphere_id)
      where sphere_id = ${sphere_id} and overrides is null and (id = ${open[0] ?? 0} or (join_id + id) % 9 = 0)
      order by user_id, id`,
  );
  return { id: sphere_id, owner, moderator, witness, crowd, open, roles };
}
