import { loadAudience } from '@eludris/chat';
import type { Work } from '@eludris/db';
import type { Id } from '@eludris/todel';

/** Deletes the webhooks that some users have made, in one sphere or up to a number anywhere. Tells whether there were any. */
export async function dropWebhooksBy(
  { db, emit }: Work,
  creatorIds: Id[],
  scope: { sphereId: Id } | { limit: number },
): Promise<boolean> {
  const theirs = db
    .selectFrom('webhooks')
    .innerJoin('channels', 'channels.id', 'webhooks.channel_id')
    .select(['webhooks.id', 'channel_id'])
    .where('creator_id', 'in', creatorIds);
  const webhooks = await (
    'limit' in scope ? theirs.limit(scope.limit) : theirs.where('sphere_id', '=', scope.sphereId)
  ).execute();
  if (webhooks.length === 0) return false;
  await db
    .deleteFrom('webhooks')
    .where(
      'id',
      'in',
      webhooks.map(({ id }) => id),
    )
    .execute();
  for (const channel_id of new Set(webhooks.map((webhook) => webhook.channel_id)))
    emit(await loadAudience(db, channel_id), { op: 'WEBHOOKS_UPDATE', d: { channel_id } });
  return true;
}
