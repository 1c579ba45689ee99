import { accountsOf, type Seat } from '@eludris/chat';
import { toFlag, type Work } from '@eludris/db';
import { invalid, type Id, type MemberVoiceEdit, type VoiceSanction } from '@eludris/todel';
import { requireMayModerateVoice, type MemberAccess } from '../access';
import { audit } from '../audit/audit';
import type { Context } from '../context';
import { requireRoomInCall, rightsOf } from './joining';
import { reviewCall, seatOf, storeSeats, vacate } from './seats';

type Tools = Work & Pick<Context, 'config'>;

async function sanction(
  work: Work,
  access: MemberAccess,
  edit: MemberVoiceEdit,
): Promise<VoiceSanction> {
  const { db } = work;
  const key = { sphere_id: access.sphere.id, user_id: access.user.id };
  const before = await db
    .selectFrom('voice_sanctions')
    .selectAll()
    .where((eb) => eb.and(key))
    .executeTakeFirst();
  const { mute = before?.mute === 1, deaf = before?.deaf === 1 } = edit;
  if (mute || deaf)
    await db
      .replaceInto('voice_sanctions')
      .values({ ...key, mute: toFlag(mute), deaf: toFlag(deaf) })
      .execute();
  else
    await db
      .deleteFrom('voice_sanctions')
      .where((eb) => eb.and(key))
      .execute();

  const calls = await db
    .selectFrom('voice_seats')
    .select('channel_id')
    .distinct()
    .where('user_id', 'in', await accountsOf(db, key.user_id))
    .where('sphere_id', '=', key.sphere_id)
    .execute();
  for (const { channel_id } of calls) await reviewCall(work, channel_id);
  return { mute, deaf };
}

/** The seat keeps its ID, by which its voice server knows to send the client on. */
async function move(work: Tools, seat: Seat, channel_id: Id): Promise<void> {
  if (channel_id === seat.channel_id) return;
  const [other] = await requireRoomInCall(work, channel_id, seat.user_id);
  const moved: Seat = {
    ...seat,
    ...{
      channel_id,
      server: other?.server ?? seat.server,
      version: seat.version + 1,
      camera: 0,
      screen: 0,
    },
  };
  await vacate(work, [seat]);
  await storeSeats(work, [{ ...moved, ...(await rightsOf(work, moved)) }]);
}

export async function moderateVoice(
  work: Tools,
  access: MemberAccess,
  edit: MemberVoiceEdit,
): Promise<VoiceSanction> {
  const { mute, deaf, channel_id } = edit;
  const seat = await requireMayModerateVoice(
    work.db,
    access,
    edit,
    await seatOf(work.db, access.user.id),
  );
  const deeds = [
    mute === undefined ? [] : mute ? 'muted' : 'unmuted',
    deaf === undefined ? [] : deaf ? 'deafened' : 'undeafened',
    channel_id === undefined ? [] : channel_id === null ? 'disconnected' : 'moved',
  ].flat();
  if (deeds.length === 0) throw invalid('body', 'Give mute, deaf or channel_id');
  if (channel_id !== undefined) {
    if (!seat) throw invalid('channel_id', 'They are in no call in this sphere');
    await (channel_id === null ? vacate(work, [seat]) : move(work, seat, channel_id));
  }
  await audit(work, access, 'MEMBER_VOICE', {
    target_id: access.user.id,
    channel_id: channel_id ?? seat?.channel_id,
    note: deeds.join(', '),
  });
  return sanction(work, access, edit);
}
