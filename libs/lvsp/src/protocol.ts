/** The Litecord Voice Server Protocol, with our fields. docs/voice-protocol.md describes it. */
import { createHash, createHmac } from 'node:crypto';
import { validate } from '@eludris/todel';
import Type, { type Static } from 'typebox';

export const OP = { hello: 0, identify: 1, ready: 3, heartbeat: 4, heartbeatAck: 5, info: 6 };
export const CLOSE = { general: 4000, authentication: 4001, decode: 4002 };
export const MAX_FRAME_BYTES = 16_384;

const Id = Type.String({ pattern: '^[0-9]{1,39}$' });
const SessionId = Type.String({ minLength: 1, maxLength: 64 });
const Flag = Type.Optional(Type.Boolean());
const Count = Type.Optional(Type.Integer({ minimum: 0 }));
const Bitrate = Type.Optional(Type.Integer({ minimum: 1 }));

const Channel = Type.Object({
  channel_id: Id,
  guild_id: Type.Optional(Type.Union([Id, Type.Null()])),
  bitrate: Bitrate,
  video_bitrate: Bitrate,
  video_senders: Count,
});
export type ChannelInfo = Static<typeof Channel>;

const State = Type.Object({
  user_id: Id,
  channel_id: Id,
  session_id: SessionId,
  ...{ mute: Flag, deaf: Flag, suppress: Flag, suppress_video: Flag },
  ...{ self_mute: Flag, self_deaf: Flag, camera: Flag, screen: Flag },
  version: Count,
  report: Count,
  token_hash: Type.Optional(Type.String({ pattern: '^[0-9a-f]{64}$' })),
});
export type StateInfo = Static<typeof State>;

/** In the order of their numbers on the wire. */
const INFOS = {
  CHANNEL_REQ: Channel,
  CHANNEL_ASSIGN: Type.Object({ channel_id: Id, url: Type.String() }),
  CHANNEL_UPDATE: Channel,
  CHANNEL_DESTROY: Type.Object({ channel_id: Id, if_empty: Flag }),
  VST_CREATE: State,
  VST_UPDATE: State,
  VST_LEAVE: Type.Object({ session_id: SessionId, move_to: Type.Optional(Id) }),
};
type InfoType = keyof typeof INFOS;
const TYPES = Object.keys(INFOS) as InfoType[];

export type Info = {
  [Name in InfoType]: { type: Name; data: Static<(typeof INFOS)[Name]> };
}[InfoType];

const Envelope = Type.Object({
  type: Type.Integer({ minimum: 0, maximum: TYPES.length - 1 }),
  data: Type.Unknown(),
});

/** Throws an error that names the first bad field. */
export function readInfo(d: unknown): Info {
  const envelope = validate(Envelope, d);
  const type = TYPES[envelope.type] ?? 'CHANNEL_REQ';
  return { type, data: validate(INFOS[type], envelope.data) } as Info;
}

export const frame = (op: number, d?: unknown): string => JSON.stringify({ op, d });

export const infoFrame = ({ type, data }: Info): string =>
  frame(OP.info, { type: TYPES.indexOf(type), data });

export const proofOf = (secret: string, nonce: string): string =>
  createHmac('sha256', secret).update(nonce).digest('hex');

/** A voice server is told only this, so LVSP carries nothing that lets anyone into a call. */
export const hashOfToken = (token: string): string =>
  createHash('sha256').update(token).digest('hex');
