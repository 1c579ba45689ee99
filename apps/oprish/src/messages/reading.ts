/** Where each user has got to in each channel. */
import { presentMarker, progressColumns, type Progress } from '@eludris/chat';
import { ask, type Draft, type Lookup, type PreparedChange, type Question } from '@eludris/db';
import type { Id, ReadMarker } from '@eludris/todel';
import { sql } from 'kysely';

const NO_PROGRESS = { last_message_id: 0, last_read_id: 0, personal_count: 0, broad_ids: null };

type Key = { name: string; user_id: Id; channel_id: Id; after: Id };

/** One statement for any number of keys, which the database then parses and plans once. */
const progress: Lookup<Key, Progress> = (keys) => {
  const asked = keys.map(
    ({ name, user_id, channel_id, after }) =>
      sql`select ${name} as name, ${user_id} as reader_id, ${channel_id} as place_id, ${after} as after_id`,
  );
  return sql`select asked.name, ${progressColumns(sql`reader_id`, sql`after_id`)}
    from (${sql.join(asked, sql` union all `)}) asked join channels on channels.id = place_id`;
};

/** Only the mentions after the message `after` count. */
export const askProgress = (user_id: Id, channel_id: Id, after = 0): Question<Progress> =>
  ask(progress, { name: `progress ${user_id} ${channel_id}`, user_id, channel_id, after });

export const progressIn = (draft: Draft, question: Question<Progress>): Progress =>
  draft.answerTo(question) ?? NO_PROGRESS;

export function prepareMarker(user_id: Id, channel_id: Id, upTo: Id): PreparedChange<ReadMarker> {
  const question = askProgress(user_id, channel_id, upTo);
  return {
    premises: [],
    questions: [question],
    apply(draft) {
      const before = progressIn(draft, question);
      const key = { user_id, channel_id };
      const message_id = Math.max(before.last_read_id, Math.min(upTo, before.last_message_id));
      draft.write(`marker ${user_id} ${channel_id}`, (db) =>
        db.replaceInto('read_markers').values({ ...key, message_id }),
      );
      draft.write(`mentions ${user_id} ${channel_id}`, (db) =>
        db
          .deleteFrom('mentions')
          .where((eb) => eb.and(key))
          .where('message_id', '<=', message_id),
      );
      const marker = presentMarker(channel_id, { ...before, last_read_id: message_id });
      draft.emit({ to: [user_id] }, { op: 'READ_MARKER_UPDATE', d: marker });
      return marker;
    },
  };
}
