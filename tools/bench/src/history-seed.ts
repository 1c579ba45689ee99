import type { TestInstance } from '@eludris/testing';
import { untilIndexed } from './background';
import { insertRows, newId } from './seeding';
import { sentence } from './sentences';

/**
 * Messages that go round the channels and the authors. Every tenth has a reaction. Call it before
 * anyone sends a message, as search only indexes IDs above the last that it has seen.
 */
export async function seedHistory(
  instance: TestInstance,
  count: number,
  channels: number[],
  authors: { id: number }[],
): Promise<void> {
  const messages = Array.from({ length: count }, (_, n) => ({
    id: newId(),
    channel_id: channels[n % channels.length] ?? 0,
    author_id: authors[n % authors.length]?.id ?? 0,
    content: sentence(),
  }));
  await insertRows(instance, 'messages', messages);
  const reactions = messages
    .filter((_, n) => n % 10 === 0)
    .map(({ id, author_id }) => ({
      message_id: id,
      emoji: '👍',
      user_id: author_id,
      reaction_id: id,
    }));
  await insertRows(instance, 'reactions', reactions);
  await instance.query(
    `update channels set last_message_id = (select max(id) from messages where channel_id = channels.id)
      where id in (${channels.join()})`,
  );
  await untilIndexed(instance);
}
