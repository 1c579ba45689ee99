import { MemberVoiceEdit, VoiceJoin, VoiceSanction, VoiceTicket } from '@eludris/todel';
import { inChannel, inConversation, mayJoinCall, onMember, read, write } from '../access';
import { joinCall } from './joining';
import { moderateVoice } from './moderating';
import { seatOf, seatsIn, vacate } from './seats';

/** A `read`, as a voice server must be asked both before its turn and after it. */
export const joinVoice = read({
  method: 'POST',
  path: '/channels/:channelId/voice',
  summary: "Take a seat in a channel's call, and leave any other. Connect to `url` within 15 s.",
  bucket: 'join_call',
  guard: mayJoinCall,
  body: VoiceJoin,
  response: { status: 200, schema: VoiceTicket },
  handler:
    (context, { caller, params, body }) =>
    () =>
      joinCall(context, caller, params.channelId, body),
});

export const leaveVoice = write({
  method: 'DELETE',
  path: '/channels/:channelId/voice',
  summary: "Leave a channel's call, if you are in it.",
  bucket: 'leave_call',
  guard: inChannel('ViewChannel'),
  response: { status: 204 },
  async handler(work, { userId, params }) {
    const seat = await seatOf(work.db, userId);
    if (seat?.channel_id === params.channelId) await vacate(work, [seat]);
  },
});

export const declineCall = write({
  method: 'DELETE',
  path: '/channels/:channelId/ring',
  summary: 'Stop a call from ringing on all your devices, and tell the caller.',
  bucket: 'leave_call',
  guard: inConversation,
  response: { status: 204 },
  async handler({ db, emit }, { userId: user_id, params: { channelId: channel_id } }) {
    if ((await seatsIn(db, channel_id)).length > 0)
      emit({ to: [channel_id] }, { op: 'CALL_DECLINE', d: { channel_id, user_id } });
  },
});

export const editMemberVoice = write({
  method: 'PATCH',
  path: '/spheres/:sphere/members/:user/voice',
  summary:
    'Mute, deafen, move or disconnect a member of a lower rank. The first two last until lifted.',
  bucket: 'moderate',
  guard: { ...onMember(), needs: 'MuteMembers, DeafenMembers or MoveMembers, and a higher rank' },
  body: MemberVoiceEdit,
  response: { status: 200, schema: VoiceSanction },
  handler: (work, { access, body }) => moderateVoice(work, access, body),
});
