/** A user's own data as one JSON document. It is read a page at a time, as the client takes it. */
import {
  levelsOf,
  loadBlockedHandles,
  loadMembers,
  loadRelationships,
  loadVisits,
  privateUser,
  publicUser,
  settingsIn,
  spheresOf,
} from '@eludris/chat';
import { MessageReader, messagesBy, type Database, type Queries } from '@eludris/db';
import { timeOfId, type AccountExport, type Id } from '@eludris/todel';
import { ownAccount } from '../access';
import { sessionsOf } from '../accounts/sessions';
import { botsOf } from '../accounts/users';
import { ledgerOf } from '../credit/ledger';
import { keysOf } from '../encryption/keys';
import { uploadsOf } from '../files/uploads';
import { loadAttachments, presentOwnParts } from '../messages/present';
import { IS_STANDING } from '../messages/reactions';

const PAGE_ROWS = 500;

type LongList =
  'conversations' | 'files' | 'reactions' | 'messages' | 'social_credit' | 'votes' | 'poll_votes';
type Pages<List extends LongList> = AsyncGenerator<AccountExport[List]>;

async function shortParts(db: Queries, userId: Id): Promise<Omit<AccountExport, LongList>> {
  const account = await ownAccount(db, userId);
  const spheres = await spheresOf(db, userId);
  const members = await loadMembers(
    db,
    spheres.map(({ id }) => id),
    { userIds: [userId] },
  );
  return {
    format: 1,
    exported_at: Date.now(),
    user: privateUser(account),
    settings: settingsIn(account.settings),
    notification_levels: await levelsOf(db, userId),
    sessions: await sessionsOf(db, userId),
    identities: await db
      .selectFrom('identities')
      .select(['issuer', 'subject'])
      .where('user_id', '=', userId)
      .execute(),
    relationships: await loadRelationships(db, userId),
    following: (
      await db.selectFrom('follows').select('followed_id').where('user_id', '=', userId).execute()
    ).map(({ followed_id }) => followed_id),
    keys: await keysOf(db, userId),
    visits: await loadVisits(db, userId),
    blocked_handles: await loadBlockedHandles(db, userId),
    bots: (await botsOf(db, userId)).map(publicUser),
    spheres: spheres.flatMap(({ id, slug }) =>
      members.filter(({ sphere_id }) => sphere_id === id).map((member) => ({ id, slug, member })),
    ),
    reports: await db
      .selectFrom('reports')
      .select(['id', 'type', 'target_id', 'reason'])
      .where('reporter_id', '=', userId)
      .execute(),
  };
}

/** `read` gives the newest rows before an ID. */
async function* backwards<Row extends { id: Id }>(
  read: (before: Id) => Promise<Row[]>,
): AsyncGenerator<Row[]> {
  for (let before: Id | undefined = Number.MAX_SAFE_INTEGER; before !== undefined;) {
    const rows: Row[] = await read(before);
    yield rows;
    before = rows[PAGE_ROWS - 1]?.id;
  }
}

async function* messagesOf({ db, engine, snapshot }: Database, userId: Id): Pages<'messages'> {
  for await (const page of backwards((before) =>
    messagesBy(db, engine, userId, { before, limit: PAGE_ROWS }),
  )) {
    const reader = new MessageReader(
      engine,
      page.map(({ id }) => id),
    );
    while (!reader.isDone) {
      yield await snapshot(async (moment) => {
        const { ids, rows } = await reader.next(moment);
        const attachmentsOf = await loadAttachments(moment, ids);
        return rows.map((row) => {
          const { id, channel_id, reference_id } = row;
          const { content, pubkey, ciphertext, embeds, edited_at } = presentOwnParts(row);
          const created_at = row.created_at ?? timeOfId(id);
          return {
            id,
            channel_id,
            reference_id,
            title: row.title ?? undefined,
            content,
            pubkey,
            ciphertext,
            embeds,
            attachments: attachmentsOf(id),
            created_at,
            edited_at,
          };
        });
      });
    }
  }
}

function longLists(database: Database, userId: Id): { [List in LongList]: Pages<List> } {
  const { db } = database;
  const castBefore = (table: 'votes' | 'poll_votes', before: Id) =>
    db
      .selectFrom(table)
      .where('user_id', '=', userId)
      .where('id', '<', before)
      .orderBy('id', 'desc')
      .limit(PAGE_ROWS);
  return {
    conversations: backwards((before) =>
      db
        .selectFrom('participants')
        .innerJoin('channels', 'channels.id', 'participants.channel_id')
        .select(['id', 'type', 'name'])
        .where('user_id', '=', userId)
        .where('channel_id', '<', before)
        .orderBy('channel_id', 'desc')
        .limit(PAGE_ROWS)
        .execute(),
    ),
    files: backwards((before) => uploadsOf(db, userId, { before, limit: PAGE_ROWS })),
    reactions: backwards((before) =>
      db
        .selectFrom('reactions')
        .select(['reaction_id as id', 'message_id', 'emoji'])
        .where('user_id', '=', userId)
        .where('reaction_id', '<', before)
        .where(IS_STANDING)
        .orderBy('reaction_id', 'desc')
        .limit(PAGE_ROWS)
        .execute(),
    ),
    social_credit: backwards((before) => ledgerOf(db, userId, { before, limit: PAGE_ROWS })),
    votes: backwards((before) => castBefore('votes', before).select(['id', 'value']).execute()),
    poll_votes: backwards((before) =>
      castBefore('poll_votes', before).select(['id', 'choice']).execute(),
    ),
    messages: messagesOf(database, userId),
  };
}

export async function* exportOf(database: Database, userId: Id): AsyncGenerator<string> {
  yield JSON.stringify(await database.snapshot((db) => shortParts(db, userId))).slice(0, -1);
  for (const [name, pages] of Object.entries(longLists(database, userId))) {
    yield `,"${name}":[`;
    let separator = '';
    for await (const page of pages) {
      if (page.length === 0) continue;
      yield separator + JSON.stringify(page).slice(1, -1);
      separator = ',';
    }
    yield ']';
  }
  yield '}';
}
