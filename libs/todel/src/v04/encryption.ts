/** End-to-end encryption, as the instance sees it. `libs/encryption` has what is inside these values. */
import Type, { type Static, type TString } from 'typebox';
import { IdSchema, Nullable } from './schema';
import { Confirmation } from './users';

const Encoded = (maxLength: number, description: string): TString =>
  Type.String({ maxLength, pattern: '^[A-Za-z0-9_-]+$', description, examples: ['AQ'] });

const Digest = (description: string): TString =>
  Type.String({ pattern: '^[A-Za-z0-9_-]{43}$', description, examples: ['A'.repeat(43)] });

const Generations = Type.Array(Encoded(1024, 'A signed generation.'), {
  maxItems: 50,
  description: 'From the first. Empty for someone who has no key.',
});
const Fingerprint = Digest("A user's fingerprint.");
const Pubkey = Digest("The conversation's public key.");
const Recovery = Encoded(200, 'The seed, under the recovery code.');
const Proof = Encoded(400, "This session's `challenge`, signed.");
const PairingKey = Digest("A new session's temporary key.");
const PairingSeed = Encoded(200, 'The seed, sealed to a temporary key.');
const Wrap = Encoded(120, "A conversation's secret, sealed to one member.");

/** What is stored of something that was sent encrypted. */
export const sealedParts = {
  pubkey: Type.Optional(Pubkey),
  ciphertext: Type.Optional(
    Type.String({
      pattern: '^[A-Za-z0-9_-]+$',
      description: 'In place of all text. Up to 65,536 characters and 8 times `message_limit`.',
    }),
  ),
};

export const sealingParts = {
  ...sealedParts,
  head: Type.Optional(Digest("With `ciphertext`: the hash of the chain's last link.")),
};

export const ClearMentions = Type.Object(
  {
    users: Type.Array(IdSchema, { maxItems: 20 }),
    roles: Type.Array(IdSchema, { maxItems: 10 }),
    everyone: Type.Boolean(),
  },
  { title: 'ClearMentions', description: 'With `ciphertext`: whom its text calls.' },
);
export type ClearMentions = Static<typeof ClearMentions>;

const BY_CLIENT = 'No instance sends this. The client library sets it.';

export const Verdict = Type.Object(
  {
    status: Type.Enum(['opened', 'plain', 'locked', 'untrusted', 'rejected']),
    sender_id: Type.Optional(IdSchema),
    reason: Type.Optional(Type.String()),
    former_key: Type.Optional(
      Type.Boolean({
        description: "It was signed with a key that the sender's present one did not follow from.",
      }),
    ),
  },
  { title: 'Verdict', description: BY_CLIENT },
);
export type Verdict = Static<typeof Verdict>;

export const FileSecrets = Type.Object(
  { secret: Type.String(), hash: Type.String() },
  { title: 'FileSecrets', description: BY_CLIENT },
);
export type FileSecrets = Static<typeof FileSecrets>;

export const UserKeys = Type.Object(
  { generations: Generations, untrusted_sessions: Type.Integer() },
  { title: 'UserKeys' },
);
export type UserKeys = Static<typeof UserKeys>;

export const KeyReceipt = Type.Object(
  { time: Type.Integer({ minimum: 0 }), mac: Digest('Only the instance can make it.') },
  {
    title: 'KeyReceipt',
    description: 'Shows that the instance has had a key and its recovery copy, and since when.',
  },
);
export type KeyReceipt = Static<typeof KeyReceipt>;

export const OwnKeys = Type.Object(
  {
    user_id: IdSchema,
    session_id: IdSchema,
    generations: Generations,
    recovery: Nullable(Recovery),
    receipt: Nullable(KeyReceipt),
    storage_secret: Digest(
      "The same for all of the account's sessions. A device can lock its keys under it while it has none.",
    ),
    challenge: Type.String(),
    pairing_seed: Nullable(PairingSeed),
    sessions: Type.Array(
      Type.Object({
        id: IdSchema,
        platform: Type.String(),
        client: Type.String(),
        trusted: Type.Boolean(),
        pairing_key: Nullable(PairingKey),
      }),
    ),
  },
  { title: 'OwnKeys' },
);
export type OwnKeys = Static<typeof OwnKeys>;

export const KeysPut = Type.Object(
  {
    generations: Generations,
    recovery: Recovery,
    proof: Proof,
    replace: Type.Optional(
      Type.Boolean({
        description: 'For a key that the last did not sign. A person must confirm that.',
      }),
    ),
    receipt: Type.Optional({
      ...KeyReceipt,
      description:
        'To give a restored instance a key that it has had. It answers 409 if it has a later one.',
    }),
    ...Confirmation.properties,
  },
  { title: 'KeysPut' },
);
export type KeysPut = Static<typeof KeysPut>;

export const SessionTrust = Type.Object({ proof: Proof });
export const PairingRequest = Type.Object({ pairing_key: PairingKey });
export const PairingAnswer = Type.Object({ pairing_key: PairingKey, pairing_seed: PairingSeed });

export const ChainSummary = Type.Object(
  {
    place_id: {
      ...IdSchema,
      description: "A conversation's, a sphere's or a restricted channel's.",
    },
    length: Type.Integer(),
    lacking: Type.Boolean({ description: 'Whether someone in the roster waits for the key.' }),
  },
  { title: 'ChainSummary' },
);
export type ChainSummary = Static<typeof ChainSummary>;

const Link = Encoded(262_144, 'A signed link.');
const Receipt = Digest("The instance's proof to itself that it has accepted a link.");

export const ChainPage = Type.Object(
  {
    length: Type.Integer({ description: 'Of the whole chain. It is 0 where there is none.' }),
    head: Nullable(Type.String()),
    links: Type.Array(Link),
    wraps: Type.Array(Type.Object({ pubkey: Pubkey, wrap: Wrap }), {
      description: "The caller's.",
    }),
    wraps_from: Type.Optional(
      Type.Integer({ description: 'With `wraps_until`: the first position that `wraps` covers.' }),
    ),
    receipts: Type.Optional(
      Type.Array(Receipt, { description: 'One for each link. Keep them, in case of a restore.' }),
    ),
  },
  { title: 'ChainPage' },
);
export type ChainPage = Static<typeof ChainPage>;

export const ChainSurvey = Type.Object(
  {
    head: Nullable(Type.String()),
    last_id: { ...IdSchema, description: 'For the `after` of a new chain.' },
    departed: Type.Array(Fingerprint, { description: 'They must be removed before anyone sends.' }),
    renewed: Type.Array(Type.Object({ user_id: IdSchema, generations: Generations }), {
      description: 'Their new generations must be added before anyone sends.',
    }),
    waiting: Type.Array(Type.Object({ user_id: IdSchema, generations: Generations }), {
      description: 'They see the place, and their key is not in its roster.',
    }),
    lacking: Type.Array(Fingerprint, { description: 'They are in the roster, and have no wrap.' }),
    returned: Type.Optional(
      Type.Array(Type.Object({ user_id: IdSchema, generations: Generations }), {
        description: 'They have departed and are back. Once they are removed, they are `waiting`.',
      }),
    ),
    ended_invites: Type.Optional(
      Type.Array(Digest("An invite's key."), { description: 'An admin should revoke these.' }),
    ),
  },
  { title: 'ChainSurvey' },
);
export type ChainSurvey = Static<typeof ChainSurvey>;

const Wraps = Type.Array(Type.Object({ member: Fingerprint, wrap: Wrap }), { maxItems: 1000 });

export const ChainAppend = Type.Object(
  {
    position: Type.Integer({ minimum: 0, description: "Of the first link: the chain's length." }),
    links: Type.Array(Link, { minItems: 1, maxItems: 100 }),
    wraps: Type.Optional({ ...Wraps, description: 'Of the key that holds after these links.' }),
    restores: Type.Optional(
      Type.Boolean({ description: 'The instance has had these, and lost them.' }),
    ),
    receipts: Type.Optional(
      Type.Array(Nullable(Receipt), {
        maxItems: 100,
        description: 'With `restores`, one for each link. A link that has none is judged anew.',
      }),
    ),
  },
  { title: 'ChainAppend' },
);
export type ChainAppend = Static<typeof ChainAppend>;

export const WrapDelivery = Type.Object(
  { pubkey: Pubkey, wraps: Wraps },
  { title: 'WrapDelivery' },
);
export type WrapDelivery = Static<typeof WrapDelivery>;
