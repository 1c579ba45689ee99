/** Who is in which call. Every change here is an event, from which each Oprish learns what to steer. */
import { loadAudience, presentVoiceState, type Seat } from '@eludris/chat';
import type { Queries, Work } from '@eludris/db';
import type { Id } from '@eludris/todel';
import { rightsInCall, type CallRights } from '../access';

export const seatsIn = (db: Queries, channelId: Id): Promise<Seat[]> =>
  db.selectFrom('voice_seats').selectAll().where('channel_id', '=', channelId).execute();

export const seatsById = (db: Queries, ids: Id[]): Promise<Seat[]> =>
  db
    .selectFrom('voice_seats')
    .selectAll()
    .where('id', 'in', [-1, ...ids])
    .execute();

export const seatOf = (db: Queries, userId: Id): Promise<Seat | undefined> =>
  db.selectFrom('voice_seats').selectAll().where('user_id', '=', userId).executeTakeFirst();

/** The seats are all in one channel. */
export async function storeSeats({ db, emit }: Work, seats: Seat[]): Promise<void> {
  if (!seats[0]) return;
  await db.replaceInto('voice_seats').values(seats).execute();
  const audience = await loadAudience(db, seats[0].channel_id);
  for (const seat of seats)
    emit(audience, { op: 'VOICE_STATE_UPDATE', d: presentVoiceState(seat) });
}

/** The seats are all in one channel. */
export async function vacate({ db, emit }: Work, seats: Seat[]): Promise<void> {
  if (!seats[0]) return;
  await db
    .deleteFrom('voice_seats')
    .where(
      'id',
      'in',
      seats.map(({ id }) => id),
    )
    .execute();
  const audience = await loadAudience(db, seats[0].channel_id);
  for (const seat of seats) {
    const d = { ...presentVoiceState(seat), channel_id: null, left_channel_id: seat.channel_id };
    emit(audience, { op: 'VOICE_STATE_UPDATE', d });
  }
}

export function differences(
  seats: Seat[],
  { byUser }: CallRights,
): { gone: Seat[]; changed: Seat[] } {
  return {
    gone: seats.filter(({ user_id }) => !byUser.has(user_id)),
    changed: seats.flatMap((seat) => {
      const next = { ...seat, ...byUser.get(seat.user_id) };
      return JSON.stringify(next) === JSON.stringify(seat)
        ? []
        : { ...next, version: seat.version + 1 };
    }),
  };
}

/** Brings a call's seats into line with what their holders may do now. */
export async function reviewCall(work: Work, channelId: Id): Promise<void> {
  const seats = await seatsIn(work.db, channelId);
  const { gone, changed } = differences(seats, await rightsInCall(work.db, channelId, seats));
  await vacate(work, gone);
  await storeSeats(work, changed);
}
