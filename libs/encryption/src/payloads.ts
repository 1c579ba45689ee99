/** What a message, a post or a comment says: signed with all that places it, and then sealed. */
import { demand, toBytes, toText, type Bytes } from './bytes';
import type { Identity } from './identity';
import { open, seal, type KeyPair } from './primitives';
import { readRecord, signRecord, type Unverified } from './records';
import type { Roster } from './roster';
import { count, digest, fields, flag, list, matching, maybe, oneOf, text, type Of } from './shapes';

const RandomId = matching(/^[\w-]{22}$/);

const SealedFile = fields({
  id: count,
  /** What Effis asks for. */
  key: matching(/^[\w-]{1,64}$/),
  secret: digest,
  hash: digest,
  name: text(512),
  type: text(255),
  size: count,
  width: maybe(count),
  height: maybe(count),
  description: maybe(text(512)),
  spoiler: maybe(flag),
});
export type SealedFile = Of<typeof SealedFile>;

const Body = fields({
  content: maybe(text()),
  files: maybe(list(SealedFile, 10)),
  embeds: maybe(
    list(fields({ content: text(16_384), accent_colour: maybe(matching(/^#[\da-f]{6}$/i)) }), 10),
  ),
  type: maybe(oneOf('TEXT', 'LINK', 'MEDIA', 'POLL')),
  title: maybe(text(600)),
  url: maybe(matching(/^https?:\/\/\S{1,2048}$/)),
  options: maybe(list(text(200), 100)),
});
export type Body = Of<typeof Body>;

const Payload = fields({
  chain: digest,
  head: digest,
  pubkey: digest,
  sender: digest,
  /** Many channels share a sphere's chain, so the chain alone does not say where it was sent. */
  place: count,
  id: RandomId,
  kind: oneOf('message', 'post', 'comment'),
  revision: count,
  /** What it answers. The random ID is missing if the sender could not read that. */
  parent: maybe(fields({ number: count, id: maybe(RandomId) })),
  /** A comment's. */
  post: maybe(count),
  /** Of the first revision, and of this one. */
  created: count,
  time: count,
  body: Body,
});
export type Payload = Of<typeof Payload>;

export async function sealPayload(
  identity: Identity,
  { id: chain, head, pubkey, members }: Roster,
  said: Omit<Payload, 'chain' | 'head' | 'pubkey' | 'sender'>,
): Promise<string> {
  const sender = identity.known.fingerprint;
  // Read back first, so that nothing is sent which every reader would reject.
  const payload = Payload({ ...said, chain, head, pubkey, sender });
  return seal(
    pubkey,
    'payload',
    await signRecord(identity.signerFor(members[sender]), 'payload', payload),
  );
}

/** Nothing in it may be shown before `requireBy` has passed, with the key that the roster has. */
export interface Opened extends Unverified<Payload> {
  /** Shows anyone what was said, and who said it. */
  disclosure(): string;
}

const read = (bytes: Bytes): Opened => ({
  ...readRecord(bytes, 'payload', Payload),
  disclosure: () => toText(bytes),
});

export async function openPayload(pair: KeyPair, ciphertext: string): Promise<Opened> {
  const opened = read(await open(pair, 'payload', ciphertext));
  demand(opened.value.pubkey === pair.text, 'It was sealed to another key than its sender chose');
  return opened;
}

export const readDisclosure = (disclosure: string): Opened => read(toBytes(disclosure));
