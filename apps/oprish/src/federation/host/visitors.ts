/** Who is visiting us, as their homes tell it. A peer can name no user but its own. */
import {
  findAccount,
  IS_ONLINE,
  PRESENCES_PER_TURN,
  privateUser,
  setPresences,
} from '@eludris/chat';
import {
  countRows,
  currentCursor,
  formatCursor,
  parseCursor,
  type Queries,
  type RowOf,
  type Work,
} from '@eludris/db';
import {
  ensureSession,
  findPeer,
  requireAllowed,
  type Enrolment,
  type Peer,
  type VisitorPage,
  type VisitorProfile,
  type VisitorState,
} from '@eludris/federation';
import { invalid, type Id } from '@eludris/todel';
import { ownAccount, requireRoomForVisitor } from '../../access';
import { endAllSessions } from '../../accounts/sessions';
import { eraseAccount } from '../../erasure/erase';
import { restoreSomeSanctions } from '../../erasure/kept-sanctions';
import { seatOf, vacate } from '../../voice/seats';
import type { Tools } from '../tools';
import { storeBlockList, VisitorsBlocks } from './blocks';
import { digestFor, keyHashesIn, storeProfile } from './profiles';

type Visitor = RowOf<'visitors'>;

/** What a change to a visitor counts as against the quota of events, as it takes turns of its own. */
const EVENTS_PER_CHANGE = 50;

/** Stands first in the digest of a profile that is stored, and whose blocks may not be in force yet. */
const UNSETTLED = '?';

export const gatewayFor = (peerId: Id): string => `peer-${peerId}`;

const findVisitor = (db: Queries, peer_id: Id, home_id: Id): Promise<Visitor | undefined> =>
  db
    .selectFrom('visitors')
    .selectAll()
    .where((eb) => eb.and({ peer_id, home_id }))
    .executeTakeFirst();

const isPresent = ({ state }: Visitor): boolean => state === 'HERE' || state === 'DISABLED';

/** Requests can overtake each other. What a home said before its restore is older than anything since. */
function isOutdated(version: string, visitor: Visitor): boolean {
  const [sent, held] = [parseCursor(version), parseCursor(visitor.version)];
  return !!sent && sent.epoch === held?.epoch && sent.seq < held.seq;
}

async function setState(
  work: Work,
  { user_id, peer_id, state: was }: Visitor,
  state: Visitor['state'],
  version: string,
): Promise<void> {
  const { db } = work;
  const anyone = db
    .selectFrom('visitors')
    .select('user_id')
    .where((eb) => eb.and({ peer_id, state: 'HERE' }))
    .limit(1);
  if (state === 'HERE' && !(await anyone.executeTakeFirst())) {
    const visited_since = formatCursor(await currentCursor(db));
    await db
      .updateTable('peers')
      .set({ visited_since, behind_since: null })
      .where('id', '=', peer_id)
      .execute();
  }
  await db.updateTable('visitors').set({ state, version }).where('user_id', '=', user_id).execute();
  if (state === was) return;
  if (state !== 'HERE') await endAllSessions(work, user_id);
  // The link to their home looks at them again when it comes to this.
  work.emit(
    { to: [user_id] },
    { op: 'USER_UPDATE', d: privateUser(await ownAccount(db, user_id)) },
  );
}

async function create(
  { db, newId }: Work,
  { config }: Tools,
  peer: Peer,
  home_id: Id,
): Promise<Visitor | undefined> {
  requireRoomForVisitor(config, await countRows(db, 'visitors', { peer_id: peer.id }));
  const id = newId();
  await db
    .insertInto('users')
    .values({ id, username: `@${id}`, verified: 1 })
    .execute();
  await db
    .insertInto('visitors')
    .values({ user_id: id, peer_id: peer.id, home_id, state: 'GONE', version: '' })
    .execute();
  return findVisitor(db, peer.id, home_id);
}

interface Wanted {
  homeId: Id;
  version: string;
  creates?: boolean;
}

const chargeForChange = ({ door }: Tools, peer: Peer): Promise<void> =>
  door.charge(peer, 'events', 'profiles', { requests: EVENTS_PER_CHANGE });

/** Runs a change unless the peer has been blocked, or has sent something newer, while it waited for its turn. */
const changing = <Result>(
  tools: Tools,
  peer: Peer,
  { homeId, version, creates }: Wanted,
  change: (work: Work, visitor: Visitor) => Promise<Result>,
): Promise<Result | undefined> =>
  tools.database.transact(async (work) => {
    requireAllowed(tools.config.federation, (await findPeer(work.db, 'id', peer.id)) ?? peer);
    const visitor =
      (await findVisitor(work.db, peer.id, homeId)) ??
      (creates ? await create(work, tools, peer, homeId) : undefined);
    return visitor && !isOutdated(version, visitor) ? change(work, visitor) : undefined;
  });

/**
 * Someone who arrives is let in last, when all blocks and sanctions that concern them are in force.
 * Whatever fails before that is done again with their home's next word.
 */
async function welcome(
  tools: Tools,
  peer: Peer,
  wanted: Wanted,
  profile: VisitorProfile,
): Promise<Visitor | undefined> {
  const { homeId, version } = wanted;
  const [hashes, digest] = [await keyHashesIn(profile), digestFor(peer, profile)];
  const unsettled = UNSETTLED + digest.slice(1);
  await chargeForChange(tools, peer);
  const stored = await changing(tools, peer, wanted, async (work, visitor) => {
    const { user_id } = visitor;
    await ensureSession(work, user_id);
    await work.db
      .updateTable('visitors')
      // An arrival that another has overtaken must still end with them let in.
      .set({ digest: unsettled, ...(isPresent(visitor) && { version }) })
      .where('user_id', '=', user_id)
      .execute();
    return {
      visitor,
      ...(await storeProfile({ ...tools, ...work }, peer, user_id, profile, hashes)),
      ...(await storeBlockList(work, user_id, profile)),
      hasMoreSanctions: await restoreSomeSanctions(work, visitor),
    };
  });
  if (!stored) return undefined;

  const { visitor } = stored;
  const next = { homeId, version };
  for (let hasMore: boolean | undefined = stored.hasMoreSanctions; hasMore;)
    hasMore = await changing(tools, peer, next, restoreSomeSanctions);
  const blocks = new VisitorsBlocks(tools, peer, visitor);
  const wasUnsettled = visitor.digest?.startsWith(UNSETTLED) ?? true;
  if (wasUnsettled || stored.hasNew) await blocks.applyOwn();
  if (wasUnsettled || stored.hasNewIdentity) await blocks.applyOthers();
  await blocks.lift(
    stored.dropped,
    async (db) => (await findVisitor(db, peer.id, homeId))?.digest === unsettled,
  );

  return changing(tools, peer, next, async (work, current) => {
    if (current.user_id !== visitor.user_id) return undefined;
    if (current.digest === unsettled)
      await work.db
        .updateTable('visitors')
        .set({ digest })
        .where('user_id', '=', current.user_id)
        .execute();
    await setState(work, current, 'HERE', version);
    return current;
  });
}

async function setOnline(
  { database }: Tools,
  peer: Peer,
  changes: [userId: Id, isHere: boolean][],
): Promise<void> {
  if (changes.length === 0) return;
  const id = gatewayFor(peer.id);
  await database.transact(async (work) => {
    if ((await countRows(work.db, 'gateways', { id })) === 0)
      await work.db.insertInto('gateways').values({ id }).execute();
    await setPresences(work, id, new Map(changes.map(([userId, isHere]) => [userId, { isHere }])));
  });
}

/** The only way to become a visitor, for which the home must name the user as acting. */
export async function enrol(
  tools: Tools,
  peer: Peer,
  homeId: Id,
  { version, online, profile }: Enrolment,
): Promise<void> {
  const visitor = await welcome(tools, peer, { homeId, version, creates: true }, profile);
  if (visitor && online) await setOnline(tools, peer, [[visitor.user_id, true]]);
}

async function takeState(
  tools: Tools,
  peer: Peer,
  version: string,
  visitor: Visitor,
  { id: homeId, state, profile, call_ended }: VisitorState,
): Promise<void> {
  async function change(apply: (work: Work, current: Visitor) => Promise<void>): Promise<void> {
    await chargeForChange(tools, peer);
    await changing(tools, peer, { homeId, version }, apply);
  }
  if (state === 'ERASED' || state === 'PURGED') {
    await change(async (work, { user_id }) => {
      const account = await findAccount(work.db, 'id', user_id);
      if (account) await eraseAccount(work, account, state === 'PURGED');
    });
  } else if (!isPresent(visitor)) {
    return;
  } else if (profile && state === 'VISITING') {
    if (call_ended)
      await change(async (work, { user_id }) => {
        const seat = await seatOf(work.db, user_id);
        if (seat) await vacate(work, [seat]);
      });
    if (visitor.state !== 'HERE' || visitor.digest !== digestFor(peer, profile))
      await welcome(tools, peer, { homeId, version }, profile);
  } else if (state !== visitor.state) {
    await change((work, current) =>
      setState(work, current, state === 'LEFT' ? 'LEAVING' : 'DISABLED', version),
    );
  }
}

/** Gives those of whom the home says that they are visiting, and we know no such thing. */
export async function takePage(
  tools: Tools,
  peer: Peer,
  { version, states, range }: VisitorPage,
): Promise<{ unknown: Id[] }> {
  if (states.some(({ state, profile }) => state === 'VISITING' && !profile))
    throw invalid('states', 'Someone who is VISITING needs a profile');
  const byHomeId = new Map(states.map((state) => [state.id, state]));
  const visitors = await tools.database.db
    .selectFrom('visitors')
    .innerJoin('users', 'users.id', 'visitors.user_id')
    .selectAll('visitors')
    .select(IS_ONLINE)
    .where('peer_id', '=', peer.id)
    .where((eb) =>
      eb.or([
        eb('home_id', 'in', [-1, ...byHomeId.keys()]),
        ...(range
          ? [
              eb.and([
                eb('home_id', '>', range.after),
                eb('home_id', '<=', range.upto),
                eb('state', 'in', ['HERE', 'DISABLED']),
              ]),
            ]
          : []),
      ]),
    )
    .execute();

  const presences: [Id, boolean][] = [];
  for (const visitor of visitors.filter((each) => !isOutdated(version, each))) {
    const state = byHomeId.get(visitor.home_id) ?? { id: visitor.home_id, state: 'LEFT' };
    await takeState(tools, peer, version, visitor, state);
    const isOnline = isPresent(visitor) && state.state === 'VISITING' && !!state.online;
    if (isOnline !== !!visitor.online) presences.push([visitor.user_id, isOnline]);
  }
  while (presences.length > 0) {
    const some = presences.splice(0, PRESENCES_PER_TURN);
    await tools.door.charge(peer, 'events', 'profiles', { requests: some.length });
    await setOnline(tools, peer, some);
  }
  const known = new Set(
    visitors
      .filter((each) => isPresent(each) || isOutdated(version, each))
      .map(({ home_id }) => home_id),
  );
  return {
    unknown: states
      .filter(({ id, state }) => (state === 'VISITING' || state === 'DISABLED') && !known.has(id))
      .map(({ id }) => id),
  };
}
