/**
 * Whether a file opens without its key is worked out from the places that hold it, each time that
 * it is asked. Nothing is stored about that, so it cannot lag behind a change to a place.
 */
import { groupBy, OUTSIDER } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import { hasPermission, permissionsOf, type Id, type Override } from '@eludris/todel';
import { sql } from 'kysely';

/** Bounds the work for one request. A file that only further messages would open stays locked. */
const MAX_HOLDERS = 200;

/** A deleted place is `PRIVATE` if it was, and else `GONE`: it neither opens nor locks a file. */
type Exposure = 'PUBLIC' | 'PRIVATE' | 'GONE';

/** A forum's channel has its sphere's ID. */
const SPHERE_ID = sql<Id>`coalesce(channels.sphere_id, channels.id)`;

const PLACE_COLUMNS = ['overrides', 'private', 'default_permissions'] as const;

/** Whether someone who joins, and gets no role, can read all that was said there. */
function isPublic(place: {
  overrides: string | null;
  private: number | null;
  default_permissions: number | null;
}): boolean {
  if (place.private !== 0) return false;
  const sphere = { owner_id: 0, roles: [], default_permissions: place.default_permissions ?? 0 };
  const channel = { overrides: JSON.parse(place.overrides ?? '[]') as Override[] };
  return hasPermission(permissionsOf(sphere, OUTSIDER, channel), 'ReadMessageHistory');
}

export async function publicChannelsAmong(db: Queries, ids: Id[]): Promise<Set<Id>> {
  const rows = await db
    .selectFrom('channels')
    .leftJoin('spheres', (join) => join.on('spheres.id', '=', SPHERE_ID))
    .select(['channels.id', ...PLACE_COLUMNS])
    .where('channels.id', 'in', ids)
    .execute();
  return new Set(rows.filter(isPublic).map(({ id }) => id));
}

const attachments = (db: Queries) =>
  db.selectFrom('attachments').select(['message_id', 'file_id', 'by_sender']);

/**
 * The places of some attachments. It is one query, so that it sees a place and its deletion at the
 * same moment. With inner joins, the database may start from all of a channel's messages.
 */
const holders = (db: Queries, some: ReturnType<typeof attachments>) =>
  db
    .selectFrom(some.as('held'))
    .leftJoin('messages', 'messages.id', 'held.message_id')
    .leftJoin('channels', 'channels.id', 'messages.channel_id')
    .leftJoin('spheres', (join) => join.on('spheres.id', '=', SPHERE_ID))
    .leftJoin('deleted_channels', 'deleted_channels.id', 'channels.id')
    .leftJoin('comments', 'comments.id', 'messages.id')
    .leftJoin('posts', 'posts.id', 'comments.post_id')
    .select(['file_id', 'by_sender', 'was_public', 'posts.deleted_at as post_deleted_at'])
    .select(PLACE_COLUMNS);

type Holder = Awaited<ReturnType<ReturnType<typeof holders>['executeTakeFirstOrThrow']>>;

function exposureOf(holder: Holder): Exposure {
  if (holder.was_public === 1) return 'GONE';
  if (holder.was_public === 0 || !isPublic(holder)) return 'PRIVATE';
  return holder.post_deleted_at === null ? 'PUBLIC' : 'GONE';
}

type Lockable = Pick<RowOf<'files'>, 'id' | 'opens'>;

/** A file that was public to begin with is locked by its sender's messages alone. */
const locks = ({ opens }: Pick<Lockable, 'opens'>, holder: Holder): boolean =>
  exposureOf(holder) === 'PRIVATE' && (opens === 'IN_PUBLIC' || holder.by_sender === 1);

/** Those of some files that have a key, and open without it. */
export async function openAmong(db: Queries, files: Lockable[]): Promise<Set<Id>> {
  const placed = files.filter(({ opens }) => opens !== null);
  if (placed.length === 0) return new Set();
  const limit = MAX_HOLDERS * placed.length;
  const some = attachments(db)
    .where(
      'file_id',
      'in',
      placed.map(({ id }) => id),
    )
    .orderBy('file_id', 'desc')
    .orderBy('by_sender', 'desc')
    .limit(limit);
  const rows = await holders(db, some).execute();
  const holdersOf = groupBy(rows, (row) => row.file_id);
  // The row at which the limit has cut the list short.
  const cut =
    rows.length < limit
      ? undefined
      : rows.toSorted((a, b) => a.file_id - b.file_id || a.by_sender - b.by_sender)[0];
  const hasSeenSenders = ({ id }: Lockable) =>
    !cut || id > cut.file_id || (id === cut.file_id && cut.by_sender === 0);
  const isOpen = (file: Lockable) =>
    holdersOf(file.id).some((holder) => exposureOf(holder) === 'PUBLIC') ||
    (file.opens === 'UNLESS_PRIVATE' &&
      hasSeenSenders(file) &&
      !holdersOf(file.id).some((holder) => locks(file, holder)));
  return new Set(placed.filter(isOpen).map(({ id }) => id));
}

export const opensWithoutKey = async (db: Queries, file: Lockable): Promise<boolean> =>
  (await openAmong(db, [file])).size > 0;

/**
 * Call it before messages lose their attachments. Gives the files that must go unless something else
 * holds them: the transient and the locked ones, and with `ownToo` those that the authors brought.
 */
export async function filesLeaving(
  db: Queries,
  messageIds: Id[],
  { ownToo = false } = {},
): Promise<Id[]> {
  const held = await holders(db, attachments(db).where('message_id', 'in', messageIds))
    .leftJoin('files', 'files.id', 'held.file_id')
    .select(['opens', 'access_key', 'check_at'])
    .execute();
  const locked = held.filter(
    (row) => row.access_key !== null && (row.opens === null || locks(row, row)),
  );
  // Others may still hold them, and they must not open when their sender lets go.
  const staying = locked
    .filter(({ opens }) => opens === 'UNLESS_PRIVATE')
    .map((row) => row.file_id);
  if (staying.length > 0)
    await db.updateTable('files').set({ opens: 'IN_PUBLIC' }).where('id', 'in', staying).execute();
  const others = held.filter((row) => row.check_at !== null || (ownToo && row.by_sender === 1));
  return [...new Set([...locked, ...others].map((row) => row.file_id))];
}
