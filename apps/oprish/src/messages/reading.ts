/** Where each user has got to in each channel. */
import { ask, type Lookup, type PreparedChange, type Question } from '@eludris/db';
import type { Id, ReadMarker } from '@eludris/todel';
import { sql } from 'kysely';

interface Progress {
  last_message_id: Id;
  last_read_id: Id;
  mention_count: number;
}

const progress: Lookup<{ name: string; user_id: Id; channel_id: Id; after: Id }, Progress> = (
  keys,
) => {
  const queries = keys.map(({ name, user_id, channel_id, after }) => {
    const own = sql`user_id = ${user_id} and channel_id = ${channel_id}`;
    return sql`select ${name} as name, last_message_id,
      coalesce((select message_id from read_markers where ${own}), 0) as last_read_id,
      (select count(*) from mentions where ${own} and message_id > ${after}) as mention_count
      from channels where id = ${channel_id}`;
  });
  return sql`${sql.join(queries, sql` union all `)}`;
};

/** `mention_count` is of the mentions after the message `after`. */
export const askProgress = (user_id: Id, channel_id: Id, after = 0): Question<Progress> =>
  ask(progress, { name: `progress ${user_id} ${channel_id}`, user_id, channel_id, after });

export function prepareMarker(user_id: Id, channel_id: Id, upTo: Id): PreparedChange<ReadMarker> {
  const question = askProgress(user_id, channel_id, upTo);
  return {
    premises: [],
    questions: [question],
    apply(draft) {
      const {
        last_message_id = 0,
        last_read_id = 0,
        mention_count = 0,
      } = draft.answerTo(question) ?? {};
      const key = { user_id, channel_id };
      const message_id = Math.max(last_read_id, Math.min(upTo, last_message_id));
      draft.write(`marker ${user_id} ${channel_id}`, (db) =>
        db.replaceInto('read_markers').values({ ...key, message_id }),
      );
      draft.write(`mentions ${user_id} ${channel_id}`, (db) =>
        db
          .deleteFrom('mentions')
          .where((eb) => eb.and(key))
          .where('message_id', '<=', message_id),
      );
      const marker = { channel_id, last_read_id: message_id, mention_count };
      draft.emit({ to: [user_id] }, { op: 'READ_MARKER_UPDATE', d: marker });
      return marker;
    },
  };
}
