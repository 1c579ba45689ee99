import type { Draft, Premise, Queries, Question, Work } from '@eludris/db';
import { mentionsIn, type Id } from '@eludris/todel';
import { sql } from 'kysely';
import { viewersAmong, type Clearance } from '../access';
import { askProgress } from './reading';

/** Further mentions in one message still show, but are not counted. */
const MAX_MENTIONS = 20;
/** Nor are those for someone who has this many unread in the channel, as counting takes the turn. */
const MAX_UNREAD_MENTIONS = 1000;

interface Mentions {
  premises: Premise[];
  questions: Question[];
  record(draft: Draft, messageId: Id): void;
}

/** Counts a new message's mentions for those who can see it. */
export async function prepareMentions(
  db: Queries,
  clearance: Clearance,
  content: string | null,
): Promise<Mentions> {
  const { id: channel_id } = clearance.channel;
  const named = mentionsIn(content ?? '')
    .slice(0, MAX_MENTIONS)
    .filter((id) => id !== clearance.author.id);
  const found = named.length > 0 ? await viewersAmong(db, clearance, named) : undefined;
  const asked =
    found?.viewers.map((user_id) => ({ user_id, question: askProgress(user_id, channel_id) })) ??
    [];
  return {
    premises: found ? [found.premise] : [],
    questions: asked.map(({ question }) => question),
    record(draft, message_id) {
      for (const { user_id, question } of asked) {
        const { last_read_id = 0, mention_count = 0 } = draft.answerTo(question) ?? {};
        if (mention_count >= MAX_UNREAD_MENTIONS) continue;
        draft.insert({ table: 'mentions', row: { user_id, channel_id, message_id } });
        draft.emit(
          { to: [user_id] },
          {
            op: 'READ_MARKER_UPDATE',
            d: { channel_id, last_read_id, mention_count: mention_count + 1 },
          },
        );
      }
    },
  };
}

/** Takes back the mentions in messages that are being deleted, and tells those concerned. */
export async function dropMentions({ db, emit }: Work, messageIds: Id[]): Promise<void> {
  const dropped = db
    .selectFrom('mentions')
    .select(['user_id', 'channel_id'])
    .distinct()
    .where('message_id', 'in', messageIds)
    .as('dropped');
  const own = sql`user_id = dropped.user_id and channel_id = dropped.channel_id`;
  const markers = await db
    .selectFrom(dropped)
    .select([
      'user_id',
      'channel_id',
      sql<Id>`coalesce((select message_id from read_markers where ${own}), 0)`.as('last_read_id'),
      sql<number>`(select count(*) from mentions where ${own} and message_id not in (${sql.join(messageIds)}))`.as(
        'mention_count',
      ),
    ])
    .execute();
  if (markers.length > 0)
    await db.deleteFrom('mentions').where('message_id', 'in', messageIds).execute();
  for (const { user_id, ...marker } of markers)
    emit({ to: [user_id] }, { op: 'READ_MARKER_UPDATE', d: marker });
}
