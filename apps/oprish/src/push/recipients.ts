/** Who gets a push for what has been written in a channel. All of it is read outside the turn. */
import { setImmediate as nextTick } from 'node:timers/promises';
import { audienceOf, groupBy, type SphereWithRoles } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import { defaultLevel, levelIn, type Id, type PermissionMember, type User } from '@eludris/todel';
import { blockersAmong, viewersAmong } from '../access';

const PAGE_USERS = 200;

export type Device = Pick<RowOf<'push_subscriptions'>, 'session_id' | 'user_id' | 'endpoint'>;

export interface Sent {
  id: Id;
  /** Its author, and a bot's owner. */
  senderIds: Id[];
}

/** What a channel has had since its last pushes. Each person gets the latest that concerns them. */
export interface News {
  latest?: Sent;
  /** The latest for each user that is called by name, for each role, and for the sphere as everyone. */
  calls: Map<Id, Sent>;
  named: Set<Id>;
}

export interface Place {
  channel: RowOf<'channels'>;
  sphere: SphereWithRoles | undefined;
}

/** The devices of those who are not looking at any client. */
export const devicesOf = (db: Queries, userIds: Id[]): Promise<Device[]> =>
  db
    .selectFrom('push_subscriptions')
    .select(['session_id', 'user_id', 'endpoint'])
    .where('user_id', 'in', [-1, ...userIds])
    .where((eb) =>
      eb.not(
        eb.exists(
          eb
            .selectFrom('presences')
            .select('looking')
            .whereRef('presences.user_id', '=', 'push_subscriptions.user_id')
            .where('looking', '=', 1),
        ),
      ),
    )
    .execute();

export type Abroad = Pick<RowOf<'visitors'>, 'user_id' | 'peer_id' | 'home_id'>;
export type Addressee = Device | Abroad;
export type AddressBook = (userIds: Id[]) => Promise<Addressee[]>;

/** Only their homes know their devices, and whether they are looking. */
export const visitorsAmong = (db: Queries, userIds: Id[]): Promise<Abroad[]> =>
  db
    .selectFrom('visitors')
    .innerJoin('users', 'users.id', 'visitors.user_id')
    .select(['user_id', 'peer_id', 'home_id'])
    .where('user_id', 'in', [-1, ...userIds])
    .where('state', '=', 'HERE')
    .where('disabled', '=', 0)
    .execute();

/** Those in a conversation for whom its call rings. */
export async function calledIn(db: Queries, channelId: Id, caller: User): Promise<Id[]> {
  const silenced = db
    .selectFrom('notification_levels')
    .select('user_id')
    .where('target_id', '=', channelId)
    .where('level', '=', 'NOTHING');
  const joined = db.selectFrom('voice_seats').select('user_id').where('channel_id', '=', channelId);
  const rows = await db
    .selectFrom('participants')
    .select('user_id')
    .where('channel_id', '=', channelId)
    .where('user_id', 'not in', silenced)
    .where('user_id', 'not in', joined)
    .execute();
  const ids = rows.map(({ user_id }) => user_id).filter((id) => id !== caller.id);
  const blockers = await blockersAmong(db, ids, [caller.id, caller.owner_id ?? caller.id]);
  return ids.filter((id) => !blockers.includes(id));
}

async function* pagesOf(
  read: (after: Id) => Promise<{ user_id: Id }[]>,
): AsyncGenerator<Id[], void> {
  for (let after: Id | undefined = -1; after !== undefined; await nextTick()) {
    const ids: Id[] = (await read(after)).map(({ user_id }) => user_id);
    yield ids;
    after = ids[PAGE_USERS - 1];
  }
}

/** Pages of users, some more than once. Only a broad mention walks the members of a large sphere. */
async function* candidatesOf(
  db: Queries,
  { channel, sphere }: Place,
  { calls, named }: News,
): AsyncGenerator<Id[], void> {
  const page = (table: 'members' | 'participants' | 'notification_levels', after: Id) =>
    db
      .selectFrom(table)
      .select('user_id')
      .where('user_id', '>', after)
      .orderBy('user_id')
      .limit(PAGE_USERS);
  if (!sphere)
    return yield* pagesOf((after) =>
      page('participants', after).where('channel_id', '=', channel.id).execute(),
    );
  if (calls.size > named.size || defaultLevel(sphere) === 'ALL')
    return yield* pagesOf((after) =>
      page('members', after).where('sphere_id', '=', sphere.id).execute(),
    );
  for (const ids = [...named]; ids.length > 0;) yield ids.splice(0, PAGE_USERS);
  for (const target_id of [channel.id, sphere.id]) {
    yield* pagesOf((after) =>
      page('notification_levels', after)
        .where((eb) => eb.and({ target_id, level: 'ALL' }))
        .execute(),
    );
  }
}

/** The message that each of some users is to be told of, if any. */
async function choose(
  db: Queries,
  { channel, sphere }: Place,
  { latest, calls }: News,
  userIds: Id[],
): Promise<Map<Id, Sent>> {
  const viewers: PermissionMember[] = sphere
    ? await viewersAmong(db, sphere.id, audienceOf(channel, sphere), userIds)
    : userIds.map((id) => ({ user: { id }, roles: [] }));
  const levels = await db
    .selectFrom('notification_levels')
    .selectAll()
    .where('user_id', 'in', userIds)
    .where('target_id', 'in', [channel.id, sphere?.id ?? -1])
    .execute();
  const markers = await db
    .selectFrom('read_markers')
    .selectAll()
    .where('user_id', 'in', userIds)
    .where('channel_id', '=', channel.id)
    .execute();
  const levelsOf = groupBy(levels, (row) => row.user_id);
  const readUpTo = new Map(markers.map((row) => [row.user_id, row.message_id]));

  const chosen = new Map<Id, Sent>();
  for (const { user, roles } of viewers) {
    const level = levelIn(levelsOf(user.id), channel.id, sphere);
    const called = [user.id, sphere?.id ?? -1, ...roles].flatMap((id) => calls.get(id) ?? []);
    const sent = [
      ...called.sort((a, b) => b.id - a.id),
      ...(level === 'ALL' && latest ? [latest] : []),
    ].find(
      ({ id, senderIds: [authorId] }) => authorId !== user.id && id > (readUpTo.get(user.id) ?? 0),
    );
    if (sent && level !== 'NOTHING') chosen.set(user.id, sent);
  }
  for (const [sent, ids] of byMessage(chosen))
    for (const id of await blockersAmong(db, ids, sent.senderIds)) chosen.delete(id);
  return chosen;
}

function byMessage(chosen: Map<Id, Sent>): [Sent, Id[]][] {
  const entriesOf = groupBy([...chosen], ([, { id }]) => id);
  return [...new Set(chosen.values())].map((sent) => [sent, entriesOf(sent.id).map(([id]) => id)]);
}

export async function* recipientsOf(
  db: Queries,
  place: Place,
  news: News,
  addressesOf: AddressBook,
): AsyncGenerator<[Addressee, messageId: Id]> {
  const seen = new Set<Id>();
  for await (const page of candidatesOf(db, place, news)) {
    const fresh = page.filter((id) => !seen.has(id) && seen.add(id));
    const devices = fresh.length > 0 ? await addressesOf(fresh) : [];
    if (devices.length === 0) continue;
    const chosen = await choose(db, place, news, [...new Set(devices.map((each) => each.user_id))]);
    for (const device of devices) {
      const sent = chosen.get(device.user_id);
      if (sent) yield [device, sent.id];
    }
  }
}
