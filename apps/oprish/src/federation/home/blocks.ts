/** What a host is told of a user's blocks. Nobody is named whom it does not know already. */
import type { Queries } from '@eludris/db';
import {
  blockKeyOf,
  blockToken,
  paddedHashes,
  PEER_LIMITS,
  type Blocked,
  type Peer,
  type VisitorProfile,
} from '@eludris/federation';
import { homeOf, readHandle, type Id } from '@eludris/todel';
import type { Tools } from '../tools';
import type { VisitRow } from './visits';

/** Someone on another instance. */
interface Foreigner {
  /** As last heard, and as it was blocked. */
  handles: string[];
  peer_id: Id | null;
  home_id: Id | null;
  fingerprint: string | null;
  token: string | null;
}

const blockedAccounts = (db: Queries, userId: Id, hostId: Id) =>
  db
    .selectFrom('relationships')
    .innerJoin('users', 'users.id', 'relationships.other_id')
    .leftJoin('visitors', 'visitors.user_id', 'users.id')
    .leftJoin('peers', 'peers.id', 'visitors.peer_id')
    .leftJoin('visits', (join) =>
      join.onRef('visits.user_id', '=', 'users.id').on('visits.peer_id', '=', hostId),
    )
    .select(['users.id', 'username', 'handle', 'visits.state as visit', 'fingerprint'])
    .select(['visitors.peer_id', 'home_id', 'block_token as token'])
    .where('relationships.user_id', '=', userId)
    .where('status', '=', 'BLOCKED')
    .where('deleted_at', 'is', null)
    .execute();

const blockedHandles = (db: Queries, userId: Id) =>
  db
    .selectFrom('blocked_handles')
    .leftJoin('peers', 'peers.id', 'blocked_handles.peer_id')
    .select(['handle', 'peer_id', 'home_id', 'token', 'fingerprint'])
    .where('user_id', '=', userId)
    .orderBy('handle')
    .execute();

/** Each person once, however many blocks mean them. */
function foreignersIn(rows: (Omit<Foreigner, 'handles'> & { handle: string | null })[]) {
  const people = new Map<string, Foreigner>();
  for (const { handle, ...row } of rows) {
    if (handle === null) continue;
    const who = row.home_id === null ? handle : `${row.peer_id} ${row.home_id}`;
    const { handles = [], token = null } = people.get(who) ?? {};
    people.set(who, { ...row, token: token ?? row.token, handles: [...handles, handle] });
  }
  return [...people.values()];
}

const listOf = (handles: string[]): string[] =>
  [...new Set(handles)].slice(0, PEER_LIMITS.blockedHandles).sort();

export async function blocksFor(
  { config, database: { db }, peering: { key } }: Tools,
  host: Peer,
  { user_id, told_blocks }: Pick<VisitRow, 'user_id' | 'told_blocks'>,
): Promise<Pick<VisitorProfile, 'blocked' | 'blocks'>> {
  const accounts = await blockedAccounts(db, user_id, host.id);
  const told = new Set(JSON.parse(told_blocks ?? '[]') as string[]);
  const users: Id[] = [];
  const hidden: Blocked[] = [];
  // A host on version 1 reads only handles, so it gets those too that a later one has by ID or hash.
  const [handles, forVersion1]: [string[], string[]] = [[], []];

  for (const { id, username, visit } of accounts.filter(({ handle }) => handle === null)) {
    const { fingerprint } = key;
    // The host knows one who has visited it, but lacks their key if that was under version 1.
    const token = visit ? null : blockToken(blockKeyOf(key, id), fingerprint);
    hidden.push({ fingerprint, id, token });
    // It is not told the later names of one who has left.
    if (visit === 'ASKED' || visit === 'VISITING')
      forVersion1.push(`${username}@${config.federation.host}`);
  }
  for (const person of foreignersIn([...accounts, ...(await blockedHandles(db, user_id))])) {
    const { peer_id, home_id: id, fingerprint, token } = person;
    const [handle = ''] = person.handles;
    const home = homeOf({ handle });
    const atHost = `${readHandle(handle)?.name ?? ''}@${host.host}`;
    handles.push(...person.handles.filter((each) => told.has(each)));
    if (id === null || fingerprint === null) {
      if (home === host.host || home === host.first_host) handles.push(atHost);
      else hidden.push({ handle });
    } else if (peer_id === host.id) {
      users.push(id);
      forVersion1.push(atHost);
    } else hidden.push({ fingerprint, id, token });
  }

  const list = { hostFingerprint: host.fingerprint, blockerId: user_id };
  return {
    blocked: listOf([...handles, ...forVersion1]),
    blocks: {
      users: users.slice(0, PEER_LIMITS.blocks).sort((a, b) => a - b),
      handles: listOf(handles),
      hashes: paddedHashes(key, list, hidden.slice(0, PEER_LIMITS.blocks)),
    },
  };
}
