import type { TestInstance } from '@eludris/testing';
import type { Message } from '@eludris/todel';
import { untilGone } from './background';
import { waitFinding } from './bystander';
import { request } from './members';
import { figure } from './report';
import { numbersTo } from './seeding';
import { onBothEngines, setStage } from './stage';

const EMOJIS = ['🎉', '👍', '🔥'];
const ANNOUNCEMENTS = 50;
/** The members who react to each announcement, and to a giveaway, with all of the emojis. */
const [FANS, ENTRANTS] = [1000, 9000];
const LATECOMERS = 200;
const AT_ONCE = 16;

async function seedReactions(
  instance: TestInstance,
  messageId: number,
  firstUserId: number,
  count: number,
): Promise<void> {
  for (const [at, emoji] of EMOJIS.entries())
    await instance.query(
      `insert into reactions (message_id, emoji, user_id, reaction_id)
        select ${messageId}, '${emoji}', id, ${at * count} + seq from ${numbersTo(instance, count)} numbers
        join users on id = ${firstUserId} + 2 * (seq - 1)`,
    );
}

export const reactions = onBothEngines(async function* (engine) {
  const { instance, big, watch } = await setStage(engine);
  const { owner, crowd } = big;
  const path = `/channels/${big.open[0] ?? 0}/messages`;
  const read = async <Reply>(method: string, rest: string, body?: object) =>
    JSON.parse((await request(instance, owner, method, path + rest, body)).toString()) as Reply;
  async function announce(reactors: number): Promise<number> {
    const { id } = await read<Message>('POST', '', { content: 'Good news' });
    await seedReactions(instance, id, crowd[0]?.id ?? 0, reactors);
    return id;
  }
  const countIn = ({ reactions: all }: Message) => all.flatMap(({ user_ids }) => user_ids).length;

  const ids: number[] = [];
  while (ids.length < ANNOUNCEMENTS) ids.push(await announce(FANS));
  const popular = `${ANNOUNCEMENTS} messages with ${figure(FANS * EMOJIS.length)} reactions each`;
  const reading = await watch(async () => {
    const pages = await Promise.all(Array.from({ length: 5 }, () => read<Message[]>('GET', '')));
    if (pages.flat().some((message) => countIn(message) !== FANS * EMOJIS.length))
      throw new Error('Reactions are missing');
  });
  yield waitFinding(`Five read a page of ${popular}`, [reading]);

  const giveaway = await announce(ENTRANTS);
  const many = `${figure(ENTRANTS * EMOJIS.length)} reactions`;
  const left = crowd.slice(-LATECOMERS);
  const react = async () => {
    const body = { type: 'UNICODE', emoji: EMOJIS[0] };
    for (let person; (person = left.pop());)
      await request(instance, person, 'POST', `${path}/${giveaway}/reactions`, body);
  };
  yield waitFinding(`${LATECOMERS} add to a message's ${many}, ${AT_ONCE} at a time`, [
    await watch(() => Promise.all(Array.from({ length: AT_ONCE }, react))),
  ]);

  const removing = (doomed: number[], method: string, rest: string, body?: object) =>
    watch(async () => {
      await request(instance, owner, method, path + rest, body);
      await untilGone(instance, `reactions where message_id in (${doomed.join()})`);
    });
  yield waitFinding(`Clear ${many}`, [
    await removing([giveaway], 'DELETE', `/${giveaway}/reactions/clear`),
  ]);
  yield waitFinding(`Delete ${popular}`, [await removing(ids, 'POST', '/bulk-delete', { ids })]);
});
