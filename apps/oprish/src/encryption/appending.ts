/** New links are verified before the turn, which then only confirms that the chain has not moved. */
import { audienceOf, loadConversation } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import type { Link, Roster } from '@eludris/encryption';
import { invalid, type ChainAppend } from '@eludris/todel';
import {
  loadRoster,
  requireMayAppend,
  requireMayFound,
  staleChain,
  surveyChain,
  type ChainAccess,
  type Scope,
} from '../access';
import { audit } from '../audit/audit';
import { requireRoom } from '../limits';
import { checking } from './formats';
import { hashesOf } from './keys';
import { currentWraps, filledIn, storeWraps } from './wraps';

const MOVED = 'The chain has changed. Read it, and try again';

interface Verified {
  /** As it was read. */
  stored: Roster | undefined;
  steps: { before: Roster | undefined; link: Link }[];
  roster: Roster;
  slackMs: number;
}

export async function verifyLinks(
  db: Queries,
  { scope }: ChainAccess,
  { position, links }: ChainAppend,
): Promise<Verified> {
  const stored = await loadRoster(db, scope.channel.id);
  if (position !== 0 && position !== stored?.length) throw staleChain(MOVED);
  return checking('links', async ({ advance, CLOCK_SLACK_MS, MAX_OPEN_LINKS }) => {
    const steps = [];
    let before = position === 0 ? undefined : stored;
    for (const text of links) {
      const { roster, link } = await advance(before, text);
      const isNeeded = link.type === 'remove' || (link.type === 'rotate' && !!before?.stale);
      if (roster.length > MAX_OPEN_LINKS && !isNeeded)
        throw invalid(
          'links',
          `A chain of ${MAX_OPEN_LINKS} links takes only those that let members leave`,
        );
      steps.push({ before, link });
      before = roster;
    }
    if (before?.place !== scope.channel.id || before.kind !== scope.kind)
      throw invalid('links', 'That chain is for another place');
    return { stored, steps, roster: before, slackMs: CLOCK_SLACK_MS };
  });
}

async function lastWritten(db: Queries, { kind, channel: { id } }: Scope): Promise<number> {
  const { last } = await db
    .selectFrom('channels')
    .select(({ fn }) => fn.max<number | null>('last_message_id').as('last'))
    .where((eb) => eb('id', '=', id).or('sphere_id', '=', kind === 'sphere' ? id : -1))
    .executeTakeFirstOrThrow();
  return last ?? 0;
}

async function turnOn(
  work: Work,
  { scope: { kind, channel, sphere }, inSphere }: ChainAccess,
): Promise<void> {
  const [{ db, emit }, { id }] = [work, channel];
  if ((kind === 'sphere' ? sphere : channel)?.encrypted) return;
  await db
    .updateTable(kind === 'sphere' ? 'spheres' : 'channels')
    .set({ encrypted: 1 })
    .where('id', '=', id)
    .execute();
  if (!inSphere)
    return emit(
      { to: [id] },
      { op: 'CHANNEL_UPDATE', d: await loadConversation(db, { ...channel, encrypted: 1 }) },
    );
  const sphere_id = inSphere.sphere.id;
  if (kind === 'channel')
    return emit(audienceOf(channel, sphere), {
      op: 'SPHERE_CHANNEL_UPDATE',
      d: { sphere_id, channel_id: id, data: { own_keys: true } },
    });
  emit(
    { to: [id] },
    { op: 'SPHERE_UPDATE', d: { sphere_id, data: { type: null, encrypted: true } } },
  );
  await audit(work, inSphere, 'SPHERE_UPDATE', { note: 'encrypted' });
}

/** A chain is started anew only when nobody who could add to it is left. */
async function start(
  work: Work,
  access: ChainAccess,
  link: Extract<Link, { type: 'create' }>,
  { stored, restores }: { stored: Roster | undefined; restores?: boolean },
): Promise<void> {
  const [{ db }, { scope }] = [work, access];
  const { departed, waiting } = await surveyChain(db, scope, stored);
  if (departed.length < Object.keys(stored?.members ?? {}).length) throw staleChain(MOVED);
  await requireMayFound(db, access, link);
  if (scope.sphere) requireRoom('encryptedMembers', scope.sphere.member_count - 1);
  const { user_id } = link.founder;
  if (!waiting.includes(user_id) || (await hashesOf(db, user_id))[0] !== link.by)
    throw invalid('links', "The founder's key is not that of anyone here");
  if (!restores && link.after < (await lastWritten(db, scope)))
    throw staleChain('Something has been written meanwhile. Try again');
  await db.deleteFrom('chain_wraps').where('place_id', '=', scope.channel.id).execute();
  await turnOn(work, access);
}

export async function append(
  work: Work,
  access: ChainAccess,
  { position, links, wraps = [], restores }: ChainAppend,
  { stored, steps, roster, slackMs }: Verified,
): Promise<void> {
  const [{ db }, { scope }, place_id] = [work, access, roster.place];
  const row = await db
    .selectFrom('chains')
    .select(['head', 'key_position', 'epoch'])
    .where('place_id', '=', place_id)
    .executeTakeFirst();
  if (row?.head !== stored?.head) throw staleChain(MOVED);
  const { epoch } = await db.selectFrom('instance').select('epoch').executeTakeFirstOrThrow();
  // What was right before a restore may look wrong after it, when those who had left are back.
  const isRestoring = restores && row?.epoch !== epoch;
  const removes = steps.some(({ link }) => link.type === 'remove');
  const departed = removes ? (await surveyChain(db, scope, stored)).departed : [];
  for (const { before, link } of steps) {
    if (link.type === 'create') await start(work, access, link, { stored, restores });
    if (!before || isRestoring) continue;
    requireMayAppend(access, departed, before, link);
    // Readers reject what a key has signed after the time of the link that ended it.
    if ('members' in link && Math.abs(link.time - Date.now()) > slackMs)
      throw invalid(
        'links',
        "This device's clock is wrong by over five minutes. Set it, and try again",
      );
  }

  const named = steps.findLastIndex(({ link }) => 'pubkey' in link);
  await db
    .replaceInto('chain_links')
    .values(links.map((link, at) => ({ place_id, position: position + at, link })))
    .execute();
  await db
    .replaceInto('chains')
    .values({
      place_id,
      length: roster.length,
      head: roster.head,
      key_position: named < 0 ? (row?.key_position ?? 0) : position + named,
      lacking: 0,
      // More of what was lost may follow, until a link is made that is new.
      epoch: isRestoring ? (row?.epoch ?? '') : epoch,
      roster: JSON.stringify(roster),
    })
    .execute();
  await storeWraps(work, scope, roster, filledIn(roster, await currentWraps(db, roster), wraps));
}
