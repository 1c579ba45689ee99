import type { TestInstance } from '@eludris/testing';
import { insertRows, newId, numbersTo, seedPeople, seedSphere, type Person } from './seeding';

const SPHERES = 40;
const AUTHORS = 200;
const FOLLOWED = 50;
/** Above the IDs of `newId`, and far below those that an instance makes. */
const FIRST_POST = 100_000_000;
const FIRST_COMMENT = 200_000_000;

export async function addForum(instance: TestInstance, id: number): Promise<void> {
  await instance.query(`update spheres set type = 'HYBRID' where id = ${id}`);
  await insertRows(instance, 'channels', [{ id, type: 'FORUM', name: '' }]);
}

/** A fifth are at the top level, and each of the others answers one that came before it. */
async function seedComments(
  instance: TestInstance,
  { postId, sphereId, authorId }: Record<'postId' | 'sphereId' | 'authorId', number>,
  count: number,
): Promise<void> {
  const [numbers, tops] = [numbersTo(instance, count), count / 5];
  await instance.query(
    `insert into messages (id, channel_id, author_id, content)
      select ${FIRST_COMMENT} + seq, ${sphereId}, ${authorId} + seq % ${AUTHORS}, 'Ferns do well there.' from ${numbers}`,
  );
  await instance.query(
    `insert into comments (id, post_id, parent_id, depth, doubt, reply_count)
      select ${FIRST_COMMENT} + seq, ${postId},
        case when seq <= ${tops} then ${postId} else ${FIRST_COMMENT} + seq - ${tops} end,
        1 + (seq - 1 - (seq - 1) % ${tops}) / ${tops}, seq * 7919 % 100, seq <= ${count - tops} from ${numbers}`,
  );
}

/**
 * Half of the posts are in the first sphere. The reader is in half of the spheres, and half of the
 * others are private. They follow some authors who post in each kind of sphere alone.
 */
export async function seedForums(
  instance: TestInstance,
  posts: number,
  comments: number,
): Promise<{ token: string; owner: Person; sphereId: number; postId: number }> {
  const people = await seedPeople(instance, AUTHORS + 1);
  const [reader, ...authors] = people as [Person, Person, ...Person[]];
  const ids = Array.from({ length: SPHERES }, newId);
  for (const [at, id] of ids.entries()) {
    await seedSphere(instance, id, at < SPHERES / 2 ? [...authors, reader] : authors);
    await addForum(instance, id);
  }
  const [sphereId = 0, authorId, postId] = [ids[0], authors[0].id, FIRST_POST + 2];
  await instance.query(`update spheres set private = 1 where id >= ${sphereId + SPHERES * 0.75}`);
  const follows = authors
    .slice(0, FOLLOWED)
    .map(({ id }) => ({ user_id: reader.id, followed_id: id }));
  await insertRows(instance, 'follows', follows);

  // Nobody searches these or earns credit from them, which would take a core during the measurement.
  await instance.query(`update search_state set indexed_to = ${FIRST_COMMENT + comments}`);
  await instance.query(`update instance set credited_to = ${FIRST_COMMENT + comments}`);
  const from = `${FIRST_POST} + seq, ${sphereId} + seq % 2 * (seq % ${SPHERES}), ${authorId} + seq % ${AUTHORS}`;
  await instance.query(
    `insert into messages (id, channel_id, author_id, title, content)
      select ${from}, 'What grows in the shade?', 'The north wall is bare.' from ${numbersTo(instance, posts)}`,
  );
  await instance.query(
    `insert into posts (id, sphere_id, author_id, type, score, hot)
      select ${from}, 'TEXT', seq * 7919 % 97, seq + seq * 7919 % 97 * 100 from ${numbersTo(instance, posts)}`,
  );
  await seedComments(instance, { postId, sphereId, authorId }, comments);
  return { token: await reader.token(), owner: authors[0], sphereId, postId };
}
