import { randomBytes } from 'node:crypto';
import { closersOf, type Identity, type Seat } from '@eludris/chat';
import { toFlag, type Work } from '@eludris/db';
import { invalid, misdirected, type Id, type VoiceJoin, type VoiceTicket } from '@eludris/todel';
import { confirmMayJoin, rightsInCall, type VoiceRights } from '../access';
import type { Context } from '../context';
import { reopenDirect } from '../people/closing';
import { iceServersFor } from './ice-servers';
import { seatOf, seatsById, seatsIn, storeSeats, vacate } from './seats';
import type { Choice } from './servers';

type Tools = Work & Pick<Context, 'config' | 'pusher'>;

/** Gives the others in a call, if it has room for one more. */
export async function requireRoomInCall(
  { db, config }: Pick<Tools, 'db' | 'config'>,
  channelId: Id,
  userId: Id,
): Promise<Seat[]> {
  const others = (await seatsIn(db, channelId)).filter(({ user_id }) => user_id !== userId);
  const { maxPeople } = config.voice;
  if (others.length >= maxPeople)
    throw invalid('channel', `There can be at most ${maxPeople} people in a call`);
  return others;
}

/** For someone who has been found to hold Connect in this turn. */
export async function rightsOf(
  { db }: Work,
  seat: Pick<Seat, 'channel_id' | 'user_id' | 'session_id'>,
): Promise<VoiceRights> {
  const rights = (await rightsInCall(db, seat.channel_id, [seat])).byUser.get(seat.user_id);
  if (!rights) throw invalid('user', 'They cannot be in this call');
  return rights;
}

/** A call stays where it is, unless that server was found dead. Then all of it moves. */
async function serverFor(
  { db }: Work,
  channelId: Id,
  others: Seat[],
  choice: Choice,
): Promise<string> {
  const current = others[0]?.server;
  if (current !== undefined && current !== choice.dead) return current;
  if (current !== undefined)
    await db
      .updateTable('voice_seats')
      .set({ server: choice.server })
      .where('channel_id', '=', channelId)
      .execute();
  return choice.server;
}

async function takeSeat(
  work: Tools,
  caller: Identity,
  channel_id: Id,
  wanted: VoiceJoin,
  choice: Choice,
): Promise<Seat> {
  const { db, emit } = work;
  const { userId: user_id, sessionId: session_id } = caller;
  const { channel } = await confirmMayJoin(db, caller, channel_id);
  const others = await requireRoomInCall(work, channel_id, user_id);
  const before = await seatOf(db, user_id);
  const isSameCall = before?.channel_id === channel_id;
  if (before && !isSameCall) await vacate(work, [before]);

  const rings =
    channel.sphere_id === null && others.length === 0 && !isSameCall && wanted.ring !== false;
  for (const closer of channel.type === 'DIRECT' ? await closersOf(db, channel_id) : [])
    if (rings || closer === user_id) await reopenDirect(work, channel, closer, user_id);

  const seat: Seat = {
    ...{ id: work.newId(), user_id, session_id, channel_id, sphere_id: channel.sphere_id },
    server: await serverFor(work, channel_id, others, choice),
    ...{ version: 0, report: 0, camera: 0, screen: 0 },
    ...{ self_mute: toFlag(wanted.self_mute), self_deaf: toFlag(wanted.self_deaf) },
    ...(await rightsOf(work, { channel_id, user_id, session_id })),
  };
  await storeSeats(work, [seat]);
  if (rings) {
    emit({ to: [channel_id], except: user_id }, { op: 'CALL_RING', d: { channel_id, user_id } });
    work.afterCommit(() => work.pusher.noteCall(channel, user_id));
  }
  return seat;
}

export async function joinCall(
  context: Context,
  caller: Identity,
  channelId: Id,
  wanted: VoiceJoin,
): Promise<VoiceTicket> {
  const { config, database, calls } = context;
  if (!config.voice.enabled) throw misdirected('Voice is turned off on this instance');
  const servers = await calls.servers();
  const choice = await servers.choose((await seatsIn(database.db, channelId))[0]?.server);
  const seat = await database.transact((work) =>
    takeSeat({ ...context, ...work }, caller, channelId, wanted, choice),
  );
  const token = randomBytes(24).toString('base64url');
  const url = await servers.admit(seat, token).catch(async (error: unknown) => {
    await database.transact(async (work) => vacate(work, await seatsById(work.db, [seat.id])));
    throw error;
  });
  return { url, token, ice_servers: iceServersFor(config.voice, caller.userId) };
}
