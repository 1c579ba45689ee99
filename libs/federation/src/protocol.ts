/** What instances send each other, besides the ordinary routes. */
import {
  DmPolicy,
  Handle,
  IdSchema,
  Notice,
  ShownName,
  StatusType,
  Text,
  UserKeys,
} from '@eludris/todel';
import Type, { type Static } from 'typebox';

/** Version 2 only adds to version 1, so nothing is negotiated. */
export const PROTOCOL_VERSIONS = [1, 2];

export const PEER_LIMITS = {
  peers: 1000,
  replyBytes: 8_000_000,
  batchBytes: 4_000_000,
  batchEvents: 1000,
  statesPerPage: 100,
  blockedHandles: 1000,
  blocks: 2000,
  noticesPerRequest: 100,
  depth: 32,
};

const Count = Type.Integer({ minimum: 0, maximum: 999_999_999_999_999 });
const CursorText = Type.String({ pattern: '^\\w{1,32}-\\d{1,15}$' });
const Url = Type.String({ maxLength: 500, pattern: '^https?://[!-~]+$' });

export const PeerIdentity = Type.Object({
  id: Count,
  // Of 43 characters, the last has two bits to spare. With those clear, a key has one spelling.
  key: Type.String({ pattern: '^[\\w-]{42}[AEIMQUYcgkosw048]$' }),
  url: Url,
  effis_url: Url,
  versions: Type.Array(Type.Integer(), { maxItems: 20 }),
});
export type PeerIdentity = Static<typeof PeerIdentity>;

export const Challenge = Type.String({ pattern: '^[\\w-]{16,64}$' });

export const Identify = Type.Object({ ...PeerIdentity.properties, challenge: Challenge });

const Username = Type.String({ pattern: '^[a-z0-9_-]{1,32}$' });
const Secret = Type.String({ pattern: '^[\\w-]{43}$' });
const Handles = Type.Array(Handle, { maxItems: PEER_LIMITS.blockedHandles });

export const PersonQuery = Type.Object({
  id: Type.Optional(IdSchema),
  name: Type.Optional(Username),
});
export type PersonQuery = Static<typeof PersonQuery>;

export const PersonReply = Type.Object({
  person: Type.Optional(Type.Object({ id: IdSchema, token: Secret })),
});
export type PersonReply = Static<typeof PersonReply>;

export const VisitorProfile = Type.Object({
  username: Username,
  display_name: Type.Optional(ShownName()),
  bio: Type.Optional(Text(1, 4096)),
  status_type: StatusType,
  status_text: Type.Optional(Text(1, 150)),
  avatar: Type.Optional(IdSchema),
  banner: Type.Optional(IdSchema),
  dm_policy: DmPolicy,
  /** Version 1's list, which counts only without `blocks`. */
  blocked: Handles,
  blocks: Type.Optional(
    Type.Object({
      /** The host's own. */
      users: Type.Array(IdSchema, { maxItems: PEER_LIMITS.blocks }),
      handles: Handles,
      hashes: Type.Array(Type.String({ pattern: '^[\\w-]{22}$' }), {
        maxItems: PEER_LIMITS.blocks,
      }),
    }),
  ),
  block_key: Type.Optional(Secret),
  generations: UserKeys.properties.generations,
  has_untrusted_sessions: Type.Boolean(),
});
export type VisitorProfile = Static<typeof VisitorProfile>;

/** `id` is the user's at their home. Only one who is `VISITING` has a profile. */
export const VisitorState = Type.Object({
  id: IdSchema,
  state: Type.Enum(['VISITING', 'DISABLED', 'LEFT', 'ERASED', 'PURGED']),
  online: Type.Optional(Type.Boolean()),
  profile: Type.Optional(VisitorProfile),
  /** The session with which they joined a call has ended. */
  call_ended: Type.Optional(Type.Boolean()),
});
export type VisitorState = Static<typeof VisitorState>;

export const Enrolment = Type.Object({
  version: CursorText,
  online: Type.Boolean(),
  profile: VisitorProfile,
});
export type Enrolment = Static<typeof Enrolment>;

export const VisitorPage = Type.Object({
  version: CursorText,
  states: Type.Array(VisitorState, { maxItems: PEER_LIMITS.statesPerPage }),
  /** Says that no other user in this range of IDs is visiting. */
  range: Type.Optional(Type.Object({ after: IdSchema, upto: IdSchema })),
});
export type VisitorPage = Static<typeof VisitorPage>;

export const VisitorPageReply = Type.Object({
  unknown: Type.Array(IdSchema, { maxItems: PEER_LIMITS.statesPerPage }),
});

const Recipients = Type.Array(IdSchema, { minItems: 1, maxItems: 25_000 });

export const EventBatch = Type.Object({
  epoch: Type.String({ pattern: '^\\w{1,32}$' }),
  after: Count,
  upto: Count,
  /** The home's cursor, where the host does not go on from that. With `resync`, visitors have missed events. */
  skips: Type.Optional(Type.String({ maxLength: 64 })),
  resync: Type.Optional(Type.Boolean()),
  /** Asks the home to say who is visiting. */
  compare: Type.Optional(Type.Boolean()),
  /** Lists of the home's users. An event's `to` is a place in this. */
  audiences: Type.Array(Recipients, { maxItems: PEER_LIMITS.batchEvents }),
  events: Type.Array(
    Type.Object({
      seq: Count,
      to: Count,
      op: Type.String({ maxLength: 64 }),
      d: Type.Optional(Type.Unknown()),
    }),
    { maxItems: PEER_LIMITS.batchEvents },
  ),
});
export type EventBatch = Static<typeof EventBatch>;

export const NoticeBatch = Type.Object({
  notices: Type.Array(Type.Object({ to: Recipients, notice: Notice }), {
    maxItems: PEER_LIMITS.noticesPerRequest,
  }),
});
export type NoticeBatch = Static<typeof NoticeBatch>;

export const ForwardedReport = Type.Object({
  user_id: IdSchema,
  reason: Text(1, 1024),
  evidence: Type.Optional(Text(1, 4096)),
});
export type ForwardedReport = Static<typeof ForwardedReport>;

/** Besides the fields of any error. `era` comes with the refusal of that name, and `cursor` with a 409. */
export const RefusalDetails = Type.Object({
  refusal: Type.Optional(Type.String()),
  era: Type.Optional(Type.String({ pattern: '^[\\w-]{1,32}$' })),
  cursor: Type.Optional(Type.String({ maxLength: 64 })),
});
export type RefusalDetails = Static<typeof RefusalDetails> & {
  refusal?: 'stranger' | 'era' | 'visitor';
};
