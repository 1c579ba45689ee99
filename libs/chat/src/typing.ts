import type { Bus } from '@eludris/bus';
import { lastEvent, type Queries } from '@eludris/db';
import type { Id, Permission } from '@eludris/todel';
import { audienceIn, type ChannelAccess } from './standing';

export const TYPING_NEEDS: Permission = 'SendMessage';

/** Nothing is stored, so this takes no turn. */
export async function announceTyping(
  { db, bus }: { db: Queries; bus: Bus },
  access: ChannelAccess,
  user_id: Id,
  op: 'TYPING_START' | 'TYPING_STOP',
): Promise<void> {
  const payload = { op, d: { channel_id: access.channel.id, user_id } };
  const event = { ...audienceIn(access), except: user_id, payload, after: await lastEvent(db) };
  // Not awaited, as a snapshot must not wait for the bus. It goes out ahead of a reply.
  bus.publishPassing(event).catch(() => undefined);
}
