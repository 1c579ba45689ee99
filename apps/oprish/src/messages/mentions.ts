import { presentMarker, progressColumns, type Progress } from '@eludris/chat';
import type { Draft, Premise, Queries, Question, Work } from '@eludris/db';
import { callsMember, peopleIn, type ClearMentions, type Id, type Message } from '@eludris/todel';
import { sql } from 'kysely';
import { broadMentionsFor, reachableAmong, type Clearance } from '../access';
import { askProgress, progressIn } from './reading';

/** Further mentions in one message still show, but are not counted. */
const MAX_MENTIONS = 20;
const MAX_ROLE_MENTIONS = 10;
/** Nor are those for someone who has this many unread in the channel, as counting takes the turn. */
const MAX_UNREAD_MENTIONS = 1000;
/** Of a channel's mentions of everyone and of roles, only the latest count. */
const MAX_BROAD_MENTIONS = 100;

interface Mentions {
  broad: Pick<Message, 'everyone' | 'role_mentions'>;
  /** Those who are called by name, by a reply or by a DM. */
  userIds: Id[];
  premises: Premise[];
  questions: Question[];
  record(draft: Draft, messageId: Id): void;
}

/** One row for each target, however many members that has. */
function recordBroad(
  draft: Draft,
  { channel: { id: channel_id, sphere_id }, author }: Clearance,
  { everyone, role_mentions = [] }: Mentions['broad'],
  message_id: Id,
): void {
  if (sphere_id === null || (!everyone && role_mentions.length === 0)) return;
  for (const target_id of everyone ? [sphere_id] : role_mentions) {
    const row = { channel_id, message_id, target_id, sphere_id, author_id: author.id };
    draft.insert({ table: 'broad_mentions', row });
  }
  // MariaDB reads the table that it deletes from only through a derived one.
  const oldestKept = sql<Id>`(select message_id from (select message_id from broad_mentions
    where channel_id = ${channel_id} order by message_id desc
    limit 1 offset ${sql.lit(MAX_BROAD_MENTIONS - 1)}) kept)`;
  draft.write(`broad mentions ${channel_id}`, (db) =>
    db
      .deleteFrom('broad_mentions')
      .where('channel_id', '=', channel_id)
      .where('message_id', '<', oldestKept),
  );
}

/** Counts a new message for those whom it calls and who can see it. */
export async function prepareMentions(
  db: Queries,
  clearance: Clearance,
  { called, repliesTo }: { called: ClearMentions; repliesTo?: Id },
): Promise<Mentions> {
  const { shownChannel: channel, author } = clearance;
  const broad = broadMentionsFor(clearance, {
    ...called,
    roles: [...new Set(called.roles)].slice(0, MAX_ROLE_MENTIONS),
  });
  const named = new Set(
    channel.type === 'DIRECT'
      ? peopleIn(channel).map(({ id }) => id)
      : [...called.users.slice(0, MAX_MENTIONS), repliesTo ?? author.id],
  );
  named.delete(author.id);
  const { reached, premises } = await reachableAmong(db, clearance, [...named]);
  const asked = reached
    .filter(({ roles }) => !callsMember(broad, roles))
    .map(({ user: { id } }) => ({ user_id: id, question: askProgress(id, channel.id) }));
  return {
    broad,
    userIds: asked.map(({ user_id }) => user_id),
    premises,
    questions: asked.map(({ question }) => question),
    record(draft, message_id) {
      recordBroad(draft, clearance, broad, message_id);
      for (const { user_id, question } of asked) {
        const before = progressIn(draft, question);
        if (before.personal_count >= MAX_UNREAD_MENTIONS) continue;
        draft.insert({ table: 'mentions', row: { user_id, channel_id: channel.id, message_id } });
        const d = presentMarker(channel.id, {
          ...before,
          personal_count: before.personal_count + 1,
        });
        draft.emit({ to: [user_id] }, { op: 'READ_MARKER_UPDATE', d });
      }
    },
  };
}

/** Takes back the mentions in messages that are being deleted, and tells those who were named. */
export async function dropMentions({ db, emit }: Work, messageIds: Id[]): Promise<void> {
  const ids = sql.join(messageIds);
  const { rows } = await sql<Progress & { reader_id: Id; place_id: Id; dropped: number }>`
    select reader_id, place_id, dropped, ${progressColumns(sql`reader_id`)}
    from (select user_id as reader_id, channel_id as place_id, count(*) as dropped from mentions
      where message_id in (${ids}) group by user_id, channel_id) concerned
    join channels on channels.id = place_id`.execute(db);
  if (rows.length > 0)
    await db.deleteFrom('mentions').where('message_id', 'in', messageIds).execute();
  for (const row of rows) {
    const personal_count = row.personal_count - row.dropped;
    const d = presentMarker(row.place_id, { ...row, personal_count });
    emit({ to: [row.reader_id] }, { op: 'READ_MARKER_UPDATE', d });
  }
}
