/** A closed DM leaves its user's list and keeps its history. Any message opens it again. */
import { announceCall, loadConversation, loadVoiceStates, type Account } from '@eludris/chat';
import {
  ask,
  type Draft,
  type Lookup,
  type Queries,
  type Question,
  type Recorder,
  type RowOf,
  type Work,
} from '@eludris/db';
import type { Conversation, Id, VoiceState } from '@eludris/todel';
import { sql } from 'kysely';
import {
  forgetReading,
  requireMayApproach,
  requireMayWriteTo,
  requireUnblocked,
  type Clearance,
} from '../access';
import { findDirect, requireRoomFor, startConversation } from './conversations';

const sideOf = (db: Queries, channel_id: Id, user_id: Id) =>
  db.updateTable('participants').where((eb) => eb.and({ channel_id, user_id }));

export async function closeDirect({ db, emit }: Work, channel_id: Id, user_id: Id): Promise<void> {
  const { numUpdatedRows } = await sideOf(db, channel_id, user_id)
    .where('closed', '=', 0)
    .set({ closed: 1 })
    .executeTakeFirstOrThrow();
  if (numUpdatedRows === 0n) return;
  await forgetReading(db, [user_id], [channel_id]);
  emit({ to: [user_id], revoke: [channel_id] }, { op: 'CHANNEL_DELETE', d: { channel_id } });
}

/** Announces it, and gives the statement that stores it. */
function reopening(recorder: Recorder, direct: Conversation, inCall: VoiceState[], userId: Id) {
  const { newId, emit } = recorder;
  // The other side has heard nothing of this user meanwhile.
  emit({ to: [direct.id] }, { op: 'CHANNEL_UPDATE', d: direct });
  emit({ to: [userId], grant: [direct.id] }, { op: 'CHANNEL_CREATE', d: direct });
  announceCall(recorder, { to: [userId] }, direct.id, inCall);
  const join_id = newId();
  return (db: Queries) => sideOf(db, direct.id, userId).set({ closed: 0, join_id });
}

export async function reopenDirect(
  work: Work,
  channel: RowOf<'channels'>,
  userId: Id,
  actorId = userId,
): Promise<Conversation> {
  await requireRoomFor(work.db, userId, channel, actorId);
  const direct = await loadConversation(work.db, channel);
  const inCall = await loadVoiceStates(work.db, [direct]);
  await reopening(work, direct, inCall, userId)(work.db).execute();
  return direct;
}

/** The DM between two users, made or reopened if need be. */
export async function openDirect(work: Work, userId: Id, other: Account): Promise<Conversation> {
  const { db } = work;
  await requireUnblocked(db, userId, other.id);
  const existing = await findDirect(db, userId, other.id);
  if (existing)
    return existing.closed ? reopenDirect(work, existing, userId) : loadConversation(db, existing);
  await requireMayApproach(db, userId, other);
  await requireMayWriteTo(db, userId, other.id);
  return startConversation(work, { type: 'DIRECT', name: '', owner_id: userId }, [
    userId,
    other.id,
  ]);
}

const nothing: Lookup<{ name: string }, object> = () => sql`select '' as name`;

/** What a new message does to a DM that has been closed. */
export async function prepareReopening(
  db: Queries,
  { channel, shownChannel, author, closedBy }: Clearance,
): Promise<{ question: Question; record(draft: Draft): void } | undefined> {
  if (closedBy.length === 0 || shownChannel.type !== 'DIRECT') return undefined;
  for (const userId of closedBy) await requireRoomFor(db, userId, channel, author.id);
  const inCall = await loadVoiceStates(db, [shownChannel]);
  return {
    // Keeps a second message out of this turn. By the next, its premises show that the DM is open.
    question: ask(nothing, { name: `reopening ${channel.id}` }),
    record(draft) {
      for (const userId of closedBy)
        draft.write(
          `reopening ${channel.id} ${userId}`,
          reopening(draft, shownChannel, inCall, userId),
        );
    },
  };
}
