import Type, { type Static } from 'typebox';
import { Conversation } from './channels';
import { Relationship } from './community';
import { Nullable, Timestamp } from './schema';

export const HostName = Type.String({
  maxLength: 200,
  description: "An instance's host name, with its port unless that is 443.",
  examples: ['chat.example.org'],
});

export const Handle = Type.String({ maxLength: 240, examples: ['ada@chat.example.org'] });

const KeyFingerprint = Type.String({
  description: "The SHA-256 of an instance's public key, in base64url.",
});

export const Visit = Type.Object(
  {
    instance: HostName,
    url: Type.String({ description: 'Its Oprish, as your home has confirmed it.' }),
    fingerprint: Type.Optional(KeyFingerprint),
    first_name: Type.Optional({
      ...HostName,
      description: 'The name under which your home met it, if it has moved since.',
    }),
    status: Type.Enum(['ONLINE', 'AWAY', 'BLOCKED', 'NONE'], {
      description: "`BLOCKED` is by your home's operator. With `NONE` you are not visiting it.",
    }),
  },
  { title: 'Visit' },
);
export type Visit = Static<typeof Visit>;

export const ExternalEvent = Type.Object(
  {
    instance: HostName,
    payload: Type.Object(
      {
        op: Type.String(),
        d: Type.Optional(Type.Unknown()),
        s: Type.String({ description: "The host's cursor, `<epoch>-<number>`." }),
      },
      { description: "One of the host's events, or RESYNC. Its IDs mean something only there." },
    ),
  },
  { title: 'ExternalEvent' },
);
export type ExternalEvent = Static<typeof ExternalEvent>;

const Whereabouts = Nullable(
  Type.String({ description: 'The host that it lives on. Null for your home.' }),
);

export const PlacedDirect = Type.Object(
  { instance: Whereabouts, channel: Conversation },
  { title: 'PlacedDirect' },
);
export type PlacedDirect = Static<typeof PlacedDirect>;

export const PlacedRelationship = Type.Object(
  { instance: Whereabouts, relationship: Relationship },
  { title: 'PlacedRelationship' },
);
export type PlacedRelationship = Static<typeof PlacedRelationship>;

const Fingerprint = Nullable(KeyFingerprint);

export const PeerReport = Type.Object(
  {
    host: HostName,
    url: Nullable(Type.String()),
    standing: Type.Enum(['ALLOWED', 'BLOCKED', 'UNLISTED']),
    fingerprint: Fingerprint,
    offered_fingerprint: Fingerprint,
    heard_at: Nullable(Timestamp),
    lag: Type.Integer({ description: 'Milliseconds for which our events have not reached it.' }),
    away: Type.Boolean({ description: 'Whether its events have stopped reaching us.' }),
    visitors: Type.Integer({ description: 'Its users who are here.' }),
    visits: Type.Integer({ description: 'Our users who are there.' }),
    stored_bytes: Type.Integer({ description: 'What its users have uploaded here.' }),
  },
  { title: 'PeerReport' },
);
export type PeerReport = Static<typeof PeerReport>;

export const FederationReport = Type.Object(
  {
    mode: Type.Enum(['off', 'allowlist', 'open']),
    host: HostName,
    fingerprint: Fingerprint,
    peers: Type.Array(PeerReport),
  },
  { title: 'FederationReport' },
);
export type FederationReport = Static<typeof FederationReport>;

export const PeerRemoval = Type.Enum(['visitors', 'content'], {
  description: "Also erases the peer's visitors: alone, or with all that they wrote and uploaded.",
});
export type PeerRemoval = Static<typeof PeerRemoval>;
