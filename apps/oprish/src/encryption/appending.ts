/** New links are verified before the turn, which then only confirms that the chain has not moved. */
import { audienceOf, loadConversation } from '@eludris/chat';
import type { Database, Queries, Work } from '@eludris/db';
import type { Link, Member, Roster } from '@eludris/encryption';
import { invalid, timeOfId, type ChainAppend } from '@eludris/todel';
import {
  isSameKey,
  keyHashesOf,
  loadAttendance,
  loadRoster,
  requireMayAppend,
  requireMayFound,
  requireNobodyHidden,
  staleChain,
  surveyChain,
  surveyOf,
  userIdsIn,
  type Attendance,
  type ChainAccess,
  type Scope,
} from '../access';
import { audit } from '../audit/audit';
import { requireRoom } from '../limits';
import { checking } from './formats';
import { redeemSecret } from './invite-secrets';
import { hashesOf } from './keys';
import { isSameMac, linkReceipt } from './receipts';
import { currentWraps, filledIn, storeWraps } from './wraps';

const MOVED = 'The chain has changed. Read it, and try again';

interface Step {
  before: Roster | undefined;
  link: Link;
  after: Roster;
}

interface Verified {
  /** As it was read. */
  stored: Roster | undefined;
  steps: Step[];
  /** How many of the first links the instance has accepted before. */
  proven: number;
  roster: Roster;
  slackMs: number;
}

export async function verifyLinks(
  database: Database,
  { scope }: ChainAccess,
  { position, links, receipts }: ChainAppend,
): Promise<Verified> {
  const stored = await loadRoster(database.db, scope.channel.id);
  if (position !== 0 && position !== stored?.length) throw staleChain(MOVED);
  // A link names the one before it by its hash, so a receipt vouches for all that lead up to it.
  const proven =
    links.findLastIndex((text, at) => isSameMac(linkReceipt(database, text), receipts?.[at])) + 1;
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
      steps.push({ before, link, after: roster });
      before = roster;
    }
    if (before?.place !== scope.channel.id || before.kind !== scope.kind)
      throw invalid('links', 'That chain is for another place');
    return { stored, steps, proven, roster: before, slackMs: CLOCK_SLACK_MS };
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
  { stored, wasAccepted }: { stored: Roster | undefined; wasAccepted: boolean },
): Promise<void> {
  const [{ db }, { scope }] = [work, access];
  const { departed, waiting } = await surveyChain(db, scope, stored);
  if (departed.length < Object.keys(stored?.members ?? {}).length) throw staleChain(MOVED);
  await requireMayFound(db, access, link);
  if (!wasAccepted) await requireNobodyHidden(db, scope, stored);
  if (scope.sphere) requireRoom('encryptedMembers', scope.sphere.member_count - 1);
  const { user_id } = link.founder;
  if (!waiting.includes(user_id) || (await hashesOf(db, user_id))[0] !== link.by)
    throw invalid('links', "The founder's key is not that of anyone here");
  if (!wasAccepted && link.after < (await lastWritten(db, scope)))
    throw staleChain('Something has been written meanwhile. Try again');
  await turnOn(work, access);
}

/** Those whom a link adds, or gives a new generation. */
const enteredBy = ({ before, after }: Step): Member[] =>
  Object.values(after.members).filter(
    ({ fingerprint, hashes }) => hashes !== before?.members[fingerprint]?.hashes,
  );

async function requireOwnKeys(db: Queries, entered: Member[]): Promise<void> {
  const keys = await keyHashesOf(
    db,
    entered.map(({ user_id }) => user_id),
  );
  for (const { user_id, hashes } of entered) {
    const own = keys.get(user_id);
    if (!own || !isSameKey(own, hashes))
      throw invalid('links', `That is not the key of user ${user_id}`);
  }
}

/**
 * Readers reject what a key has signed after the link that ended it, so such a link must not be
 * backdated past `earliest`. No link may be postdated, as those that follow cannot be older.
 */
function requireTimely(link: Link, earliest: number, slackMs: number): void {
  if (link.time > Date.now() + slackMs || ('members' in link && link.time < earliest - slackMs))
    throw invalid(
      'links',
      "This device's clock is wrong by over five minutes. Set it, and try again",
    );
}

async function requireAllowed(
  db: Queries,
  access: ChainAccess,
  attendance: Attendance,
  step: Step,
): Promise<void> {
  const [{ before, link }, entered] = [step, enteredBy(step)];
  await requireOwnKeys(db, entered);
  if (!before) return;
  const survey = surveyOf(attendance, before);
  requireMayAppend(access, survey.departed, before, link);
  if (link.type !== 'add' || !link.invite) return;
  for (const { user_id } of entered)
    await redeemSecret(db, before, survey, { key: link.invite.key, user_id });
}

export async function append(
  work: Work,
  access: ChainAccess,
  { position, links, wraps = [], restores }: ChainAppend,
  { stored, steps, proven, roster, slackMs }: Verified,
): Promise<void> {
  const [{ db }, { scope }, place_id] = [work, access, roster.place];
  const row = await db
    .selectFrom('chains')
    .select(['head', 'key_position', 'epoch'])
    .where('place_id', '=', place_id)
    .executeTakeFirst();
  if (row?.head !== stored?.head) throw staleChain(MOVED);
  const { epoch } = await db.selectFrom('instance').select('epoch').executeTakeFirstOrThrow();
  const isRestoring = restores && row?.epoch !== epoch;
  const earliest = isRestoring
    ? timeOfId(Math.max(place_id, await lastWritten(db, scope)))
    : Date.now();
  const attendance = await loadAttendance(db, scope, stored);
  for (const [at, step] of steps.entries()) {
    const { link, after } = step;
    // What was right before a restore may look wrong after it, when those who had left are back.
    const wasAccepted = !!isRestoring && at < proven;
    if (link.type === 'create') await start(work, access, link, { stored, wasAccepted });
    if (!wasAccepted) {
      await requireAllowed(db, access, attendance, step);
      requireTimely(link, earliest, slackMs);
    }
    const remaining = link.type === 'create' ? [] : userIdsIn(after);
    attendance.left = new Set(remaining.filter((id) => attendance.left.has(id)));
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
      staying: JSON.stringify(userIdsIn(roster).filter((id) => !attendance.left.has(id))),
    })
    .execute();
  await storeWraps(work, scope, roster, filledIn(roster, await currentWraps(db, roster), wraps));
}
