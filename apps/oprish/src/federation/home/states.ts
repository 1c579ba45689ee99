/** All that a host is told of one of our users. */
import { setImmediate as nextTick } from 'node:timers/promises';
import { IS_ONLINE, type Account } from '@eludris/chat';
import { countRows } from '@eludris/db';
import { blockKeyOf, type Peer, type VisitorProfile, type VisitorState } from '@eludris/federation';
import { truncate } from '@eludris/todel';
import { keysOf, sessionsWithTrust } from '../../encryption/keys';
import type { Tools } from '../tools';
import { blocksFor } from './blocks';
import type { VisitRow } from './visits';

const MAX_BIO_LENGTH = 4096;

type Visit = Pick<VisitRow, 'user_id' | 'state' | 'told_blocks' | 'call_session_id'>;

async function profileOf(
  tools: Tools,
  host: Peer,
  visit: Visit,
  user: Account,
): Promise<VisitorProfile> {
  const { db } = tools.database;
  const { generations } = await keysOf(db, user.id);
  const sessions = generations.length > 0 ? await sessionsWithTrust(db, user.id) : [];
  return {
    username: user.username,
    display_name: user.display_name ?? undefined,
    bio: user.bio ? truncate(user.bio, MAX_BIO_LENGTH) : undefined,
    status_type: user.status_type,
    status_text: (user.status_type !== 'OFFLINE' && user.status_text) || undefined,
    avatar: user.avatar ?? undefined,
    banner: user.banner ?? undefined,
    dm_policy: user.dm_policy,
    ...(await blocksFor(tools, host, visit)),
    block_key: blockKeyOf(tools.peering.key, user.id),
    generations,
    has_untrusted_sessions: sessions.some(({ trusted }) => !trusted),
  };
}

/** In the order of `visits`. Read the cursor that dates them first. */
export async function statesOf(tools: Tools, host: Peer, visits: Visit[]): Promise<VisitorState[]> {
  const ids = [-1, ...visits.map(({ user_id }) => user_id)];
  const users = await tools.database.db
    .selectFrom('users')
    .selectAll()
    .select(IS_ONLINE)
    .where('id', 'in', ids)
    .where('deleted_at', 'is', null)
    .execute();
  const states: VisitorState[] = [];
  for (const visit of visits) {
    const { user_id: id, state, call_session_id: sessionId } = visit;
    const user = users.find((each) => each.id === id);
    if (state !== 'ASKED' && state !== 'VISITING') states.push({ id, state });
    // One who has been erased this very moment is told of as that next.
    else if (!user || user.disabled) states.push({ id, state: 'DISABLED' });
    else {
      const online = !!user.online && user.status_type !== 'OFFLINE';
      const hasEnded =
        sessionId !== null &&
        (await countRows(tools.database.db, 'sessions', { id: sessionId })) === 0;
      states.push({
        id,
        state: 'VISITING',
        call_ended: hasEnded || undefined,
        online,
        profile: await profileOf(tools, host, visit, user),
      });
      await nextTick();
    }
  }
  return states;
}
