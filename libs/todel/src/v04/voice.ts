import Type, { type Static } from 'typebox';
import { IdSchema, Maybe, Nullable } from './schema';

export const VoiceState = Type.Object(
  {
    user_id: IdSchema,
    channel_id: Nullable(IdSchema),
    left_channel_id: Type.Optional(
      Type.Integer({ description: 'In an event whose `channel_id` is null: the call they left.' }),
    ),
    sphere_id: Type.Optional(IdSchema),
    self_mute: Type.Boolean(),
    self_deaf: Type.Boolean(),
    mute: Type.Boolean({ description: 'By a moderator.' }),
    deaf: Type.Boolean({ description: 'By a moderator.' }),
    suppress: Type.Boolean({ description: 'They lack Speak.' }),
    camera: Type.Boolean(),
    screen: Type.Boolean(),
  },
  { title: 'VoiceState' },
);
export type VoiceState = Static<typeof VoiceState>;

export const VoiceJoin = Type.Object(
  {
    self_mute: Maybe(Type.Boolean()),
    self_deaf: Maybe(Type.Boolean()),
    ring: Maybe(
      Type.Boolean({
        description: 'The first to join in a DM or a group rings, unless this is false.',
      }),
    ),
  },
  { title: 'VoiceJoin' },
);
export type VoiceJoin = Static<typeof VoiceJoin>;

export const VoiceTicket = Type.Object(
  {
    url: Type.String({ description: "The voice server's WebSocket." }),
    token: Type.String({ description: 'Good once, within 15 s.' }),
    ice_servers: Type.Optional(
      Type.Array(
        Type.Object({
          urls: Type.Array(Type.String()),
          username: Type.Optional(Type.String()),
          credential: Type.Optional(Type.String()),
        }),
        { description: "The operator's TURN server, as `RTCPeerConnection` takes it." },
      ),
    ),
  },
  { title: 'VoiceTicket' },
);
export type VoiceTicket = Static<typeof VoiceTicket>;

export const VoiceSanction = Type.Object(
  { mute: Type.Boolean(), deaf: Type.Boolean() },
  { title: 'VoiceSanction' },
);
export type VoiceSanction = Static<typeof VoiceSanction>;

export const MemberVoiceEdit = Type.Object(
  {
    mute: Type.Optional(Type.Boolean({ description: 'Takes MuteMembers.' })),
    deaf: Type.Optional(Type.Boolean({ description: 'Takes DeafenMembers.' })),
    channel_id: Maybe(
      Type.Integer({
        minimum: 0,
        maximum: Number.MAX_SAFE_INTEGER,
        description: 'Moves them there, or with null out of their call. Takes MoveMembers.',
      }),
    ),
  },
  { title: 'MemberVoiceEdit' },
);
export type MemberVoiceEdit = Static<typeof MemberVoiceEdit>;
