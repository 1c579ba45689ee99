import type { Work } from '@eludris/db';
import type { Id } from '@eludris/todel';

export function announceFollow(
  { emit }: Work,
  user_id: Id,
  followed_id: Id,
  follows: boolean,
): void {
  emit(
    { to: [user_id, followed_id] },
    { op: 'FOLLOW_UPDATE', d: { user_id, followed_id, follows } },
  );
}

export async function unfollow(work: Work, user_id: Id, followed_id: Id): Promise<void> {
  const { numDeletedRows } = await work.db
    .deleteFrom('follows')
    .where((eb) => eb.and({ user_id, followed_id }))
    .executeTakeFirstOrThrow();
  if (numDeletedRows > 0n) announceFollow(work, user_id, followed_id, false);
}

/** For a block, which covers the bots of both sides. */
export async function endFollowsBetween(work: Work, ones: Id[], others: Id[]): Promise<void> {
  for (const [followers, followed] of [
    [ones, others],
    [others, ones],
  ] as const) {
    const rows = await work.db
      .selectFrom('follows')
      .selectAll()
      .where('user_id', 'in', followers)
      .where('followed_id', 'in', followed)
      .execute();
    for (const { user_id, followed_id } of rows) await unfollow(work, user_id, followed_id);
  }
}
