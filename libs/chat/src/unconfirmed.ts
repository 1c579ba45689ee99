/** With mail on, a new account can do next to nothing until it has confirmed an address. */
import type { Queries } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { LRUCache } from 'lru-cache';

export class UnconfirmedAccounts {
  /** An account never goes back, not even with a new address, so this cannot go stale. */
  private readonly confirmed = new LRUCache<Id, true>({ max: 25_000 });

  /** Without mail, nobody could confirm anything. */
  constructor(private readonly sendsMail: boolean) {}

  /** A bot counts as its owner does. */
  async include(db: Queries, userId: Id): Promise<boolean> {
    if (!this.sendsMail || this.confirmed.get(userId)) return false;
    const user = await db
      .selectFrom('users')
      .leftJoin('users as owners', 'owners.id', 'users.bot_owner_id')
      .select(({ fn }) => fn.coalesce('owners.erase_at', 'users.erase_at').as('deadline'))
      .where('users.id', '=', userId)
      .executeTakeFirst();
    if (user?.deadline !== null) return true;
    this.confirmed.set(userId, true);
    return false;
  }
}
