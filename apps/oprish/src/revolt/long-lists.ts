/** Revolt lists all members or bans in one reply. They are read and sent a page at a time, so that nobody waits. */
import { JsonStream } from '@eludris/http';
import type { Facts } from '@eludris/revolt';
import type { User } from '@eludris/todel';
import type { Bridge } from './bridge';

export async function* pagesOf<Item extends { user: User }>(
  bridge: Bridge,
  route: string,
  limit: number,
): AsyncGenerator<Item[]> {
  for (let after; ;) {
    const page: Item[] = await bridge.look(route, { query: { after, limit } });
    yield page;
    if (page.length < limit) return;
    after = page.at(-1)?.user.id;
  }
}

/** `{[name]: […], users: […]}`, with the two in the same order. */
export function withUsers<Item>(
  bridge: Bridge,
  name: string,
  pages: AsyncIterable<Item[]> | Item[][],
  present: (facts: Facts, item: Item) => [shown: object, user: object],
): JsonStream<unknown> {
  async function* pieces(): AsyncGenerator<string> {
    const users: string[] = [];
    // Held back until the first page is there, so that a refusal is still an ordinary error.
    let opening = `{"${name}":[`;
    for await (const page of pages) {
      const pairs = await bridge.show((facts) => page.map((item) => present(facts, item)));
      const comma = users.length > 0 && pairs.length > 0 ? ',' : '';
      const listOf = (at: 0 | 1) => comma + pairs.map((pair) => JSON.stringify(pair[at])).join();
      yield opening + listOf(0);
      opening = '';
      if (pairs.length > 0) users.push(listOf(1));
    }
    yield* ['],"users":[', ...users, ']}'];
  }
  return new JsonStream(pieces());
}
