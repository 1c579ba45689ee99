/** Asks a home whom one of its handles means, so that a block outlives the name. It is not told who asks, or why. */
import { setTimeout as sleep } from 'node:timers/promises';
import {
  findPeer,
  fits,
  pathOf,
  PeerFailure,
  PersonReply,
  type Peer,
  type PeerReply,
} from '@eludris/federation';
import { repeat, type ApiRequest, type Service } from '@eludris/http';
import { errorMessage, IdSchema, readHandle, type Id } from '@eludris/todel';
import Type from 'typebox';
import { pinBlock, updateBlock, type BlockRow, type Person } from '../../people/handle-blocks';
import type { Tools } from '../tools';

/** A slow home must not hold up a block. */
const PATIENCE_MS = 3000;
const LOOK_MS = 2000;
const ASKS_PER_LOOK = 20;
const RETRY_MS = { first: 2000, longest: 86_400_000 };

const Identified = Type.Object({ id: IdSchema });

/** Gives nothing if the home has nobody like that, and throws if it has not said. */
async function ask(
  { peering }: Tools,
  peer: Peer,
  who: { name: string } | { id: Id },
): Promise<Person | undefined> {
  const call = (method: string, path: string[], json?: object): Promise<PeerReply> =>
    peering.call(peer, { kind: 'relay', method, path: pathOf(['this', ...path]), json });
  const reply = await call('POST', ['people'], who).catch((error: unknown) => {
    if (!(error instanceof PeerFailure) || error.isUnsent) throw error;
  });
  if (reply?.status === 200 && fits(PersonReply, reply.body)) {
    const { person } = reply.body;
    return person && { peer_id: peer.id, home_id: person.id, token: person.token };
  }
  // Version 1 has no such route and no tokens, but may show its users to guests.
  const profile = 'name' in who ? await call('GET', ['users', who.name]) : undefined;
  if (profile?.status === 200 && fits(Identified, profile.body))
    return { peer_id: peer.id, home_id: profile.body.id, token: null };
  if (profile?.status === 404) return undefined;
  throw new Error(`${peer.host} has not said who that is`);
}

async function askByHandle(
  tools: Tools,
  handle: string,
  beforeMeeting: () => Promise<unknown> = () => Promise.resolve(),
): Promise<Person | undefined> {
  const { db } = tools.database;
  const { name = '', host = '' } = readHandle(handle) ?? {};
  // It may have moved since the handle was written down.
  const known = (await findPeer(db, 'host', host)) ?? (await findPeer(db, 'first_host', host));
  return ask(tools, await tools.peering.find(known?.host ?? host, beforeMeeting), { name });
}

/** Gives nothing unless their home names someone in time. */
export const findPerson = (
  tools: Tools,
  { meter }: Pick<ApiRequest, 'meter'>,
  handle: string,
): Promise<Person | undefined> =>
  Promise.race([
    askByHandle(tools, handle, () =>
      meter('meet_instance', { quiet: true }).charge({ requests: 1 }),
    ).catch(() => undefined),
    sleep(PATIENCE_MS, undefined, { ref: false }),
  ]);

async function askAgain(tools: Tools, row: BlockRow): Promise<void> {
  const { database, peering } = tools;
  const home = await findPeer(database.db, 'id', row.peer_id ?? -1);
  const person = await (home && row.home_id !== null
    ? ask(tools, await peering.find(home.host), { id: row.home_id })
    : askByHandle(tools, row.handle));
  await database.transact(async (work) => {
    if (person) await pinBlock(work, row, person);
    else await updateBlock(work.db, row, { ask_at: null });
  });
}

/** For the blocks that lack their person or their token. No home's answer is waited for. */
export function startAsking(tools: Tools): Service {
  const { database, log } = tools;
  return repeat('Asking whom blocks mean', LOOK_MS, log, async () => {
    const due = (db: typeof database.db) =>
      db
        .selectFrom('blocked_handles')
        .selectAll()
        .where('ask_at', '<=', Date.now())
        .orderBy('ask_at')
        .limit(ASKS_PER_LOOK)
        .execute();
    if ((await due(database.db)).length === 0) return;
    const taken = await database.transact(async ({ db }) => {
      const rows = await due(db);
      for (const row of rows) {
        const pause = Math.min(RETRY_MS.longest, RETRY_MS.first * 2 ** row.asks);
        await updateBlock(db, row, { ask_at: Date.now() + pause, asks: row.asks + 1 });
      }
      return rows;
    });
    for (const row of taken)
      askAgain(tools, row).catch((error: unknown) =>
        log.debug(`A block is not pinned yet: ${errorMessage(error)}`),
      );
  });
}
