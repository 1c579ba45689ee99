/**
 * A survey finds who is away from an encrypted place only while they are. So whatever can bring
 * someone back first strikes those who are away from `chains.staying`, and their departure counts.
 */
import { forumOf, rolesOf } from '@eludris/chat';
import type { Queries, RowOf } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { loadRoster, membersIn, participantsOf, userIdsIn, viewerFinder } from './chain-survey';

type Listed = Pick<RowOf<'chains'>, 'place_id' | 'staying'>;

const chainsOf = (db: Queries, placeIds: Id[]) =>
  db.selectFrom('chains').select(['place_id', 'staying']).where('place_id', 'in', placeIds);

async function strikeAbsent(
  db: Queries,
  { place_id, staying }: Listed,
  viewers: Id[],
): Promise<void> {
  const listed = staying
    ? (JSON.parse(staying) as Id[])
    : userIdsIn(await loadRoster(db, place_id));
  const seeing = new Set(viewers);
  const present = listed.filter((id) => seeing.has(id));
  // If all are away, nobody could let them in again, and the history would be lost.
  const kept = present.length > 0 ? present : listed;
  if (staying && kept.length === listed.length) return;
  await db
    .updateTable('chains')
    .set({ staying: JSON.stringify(kept) })
    .where('place_id', '=', place_id)
    .execute();
}

export async function noteConversationDepartures(db: Queries, channelId: Id): Promise<void> {
  const chain = await chainsOf(db, [channelId]).executeTakeFirst();
  if (chain) await strikeAbsent(db, chain, await participantsOf(db, channelId));
}

/** With `userIds`, only in the chains that list one of them. */
export async function noteSphereDepartures(
  db: Queries,
  sphere: RowOf<'spheres'>,
  userIds?: Id[],
): Promise<void> {
  if (!sphere.encrypted) return;
  const channels = await db
    .selectFrom('channels')
    .selectAll()
    .where('sphere_id', '=', sphere.id)
    .where('encrypted', '=', 1)
    .execute();
  const places = new Map([forumOf(sphere.id), ...channels].map((each) => [each.id, each]));
  const chains = await chainsOf(db, [...places.keys()])
    .$if(!!userIds, (query) =>
      query.where((eb) =>
        eb.or([
          eb('staying', 'is', null),
          ...(userIds ?? []).map((id) => eb('staying', 'like', `%${id}%`)),
        ]),
      ),
    )
    .execute();
  if (chains.length === 0) return;
  const roles = await rolesOf(db, [sphere.id]);
  const viewersOf = viewerFinder({ ...sphere, roles }, await membersIn(db, sphere.id));
  for (const chain of chains) {
    const channel = places.get(chain.place_id);
    if (channel) await strikeAbsent(db, chain, viewersOf(channel));
  }
}
