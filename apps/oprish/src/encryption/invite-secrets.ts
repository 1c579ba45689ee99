/** An invite's secret works for as long as the invite does, whatever the chain has heard of it. */
import type { Queries, RowOf } from '@eludris/db';
import type { Roster } from '@eludris/encryption';
import { invalid, type Id } from '@eludris/todel';
import type { Survey } from '../access';
import { spendUse } from '../spheres/invite-uses';
import { checking } from './formats';

type Row = Pick<RowOf<'invites'>, 'code' | 'expires_at'>;

/** Those that have not expired, by the tag that a chain knows them under. */
const liveByTag = <Each extends Row>(rows: Each[]): Promise<Map<string, Each>> =>
  checking('links', async ({ inviteTag }) => {
    const live = rows.filter(({ expires_at }) => (expires_at ?? Infinity) > Date.now());
    return new Map(
      await Promise.all(live.map(async (row) => [await inviteTag(row.code), row] as const)),
    );
  });

const invitesBy = (db: Queries, { place, members }: Roster, signed: Roster['invites']) =>
  db
    .selectFrom('invites')
    .selectAll()
    .where('sphere_id', '=', place)
    .where('creator_id', 'in', [-1, ...signed.flatMap(({ by }) => members[by]?.user_id ?? [])])
    .execute();

/** The keys of the roster's invites that can let nobody in any more. */
export async function endedInvites(db: Queries, roster: Roster): Promise<string[]> {
  if (roster.invites.length === 0) return [];
  const unfinished = await db
    .selectFrom('invite_uses')
    .select(['code', 'expires_at'])
    .distinct()
    .where('sphere_id', '=', roster.place)
    .execute();
  const live = await liveByTag([...(await invitesBy(db, roster, roster.invites)), ...unfinished]);
  return roster.invites.filter(({ tag }) => !live.has(tag)).map(({ key }) => key);
}

/** Finishes the use that the newcomer joined by, or else takes another. `survey` is of `roster`. */
export async function redeemSecret(
  db: Queries,
  roster: Roster,
  { departed, renewed }: Survey,
  { key, user_id }: { key: string; user_id: Id },
): Promise<void> {
  const ended = invalid('invite', 'That invite has ended');
  const signed = roster.invites.find((each) => each.key === key);
  const maker = signed && roster.members[signed.by];
  // The chain ends it for these too, but only once the next sender has recorded them.
  const isKnownOutside = departed.some(
    (each) => each === signed?.by || roster.members[each]?.invite === key,
  );
  if (!maker || isKnownOutside || renewed.includes(maker.user_id)) throw ended;

  const own = { sphere_id: roster.place, user_id };
  const uses = await db
    .selectFrom('invite_uses')
    .selectAll()
    .where((eb) => eb.and(own))
    .execute();
  if (!(await liveByTag(uses)).has(signed.tag)) {
    const invite = (await liveByTag(await invitesBy(db, roster, [signed]))).get(signed.tag);
    if (!invite) throw ended;
    await spendUse(db, invite);
  }
  await db
    .deleteFrom('invite_uses')
    .where((eb) => eb.and(own))
    .execute();
}
