/** What a link in a chain looks like. `roster.ts` says who may make which. */
import { demand, toBytes, toText } from './bytes';
import { MAX_GENERATION_LENGTH, type Identity } from './identity';
import { MAX_GENERATIONS, MAX_LINK_LENGTH, MAX_MEMBERS } from './limits';
import { readRecord, signRecord, type Unverified } from './records';
import type { Roster } from './roster';
import { count, digest, fields, flag, list, maybe, oneOf, text, type Of } from './shapes';

export const MAX_EARLIER_KEYS = 8;
/** A link that names no version is of version 1. */
const LINK_VERSION = 2;

const Entry = fields({
  user_id: count,
  generations: list(text(MAX_GENERATION_LENGTH), MAX_GENERATIONS),
});
export type Entry = Of<typeof Entry>;

const Kind = oneOf('direct', 'group', 'sphere', 'channel');
export type ChainKind = Of<typeof Kind>;

const CHANGES = {
  create: fields({ place: count, kind: Kind, after: count, pubkey: digest, founder: Entry }),
  add: fields({
    members: list(Entry, MAX_MEMBERS),
    invite: maybe(fields({ key: digest, proof: text(100) })),
  }),
  remove: fields({ members: list(digest, MAX_MEMBERS) }),
  admin: fields({ member: digest, admin: flag }),
  invite: fields({ key: digest, tag: digest, uses: maybe(count), expires: maybe(count) }),
  rotate: fields({
    pubkey: digest,
    earlier: list(fields({ pubkey: digest, secret: text(100) }), MAX_EARLIER_KEYS),
  }),
};
type LinkType = keyof typeof CHANGES;

export type Change = { [Type in LinkType]: { type: Type } & Of<(typeof CHANGES)[Type]> }[LinkType];

const Header = fields({
  type: oneOf(...(Object.keys(CHANGES) as LinkType[])),
  version: maybe(oneOf(LINK_VERSION)),
  previous: maybe(digest),
  by: digest,
  time: count,
});

export type Link = Change & Of<typeof Header>;

export function readLink(link: string): Unverified<Link> {
  demand(link.length <= MAX_LINK_LENGTH, `A link has at most ${MAX_LINK_LENGTH} characters`);
  return readRecord(toBytes(link), 'link', (value) => {
    const header = Header(value);
    return { ...header, ...CHANGES[header.type](value) } as Link;
  });
}

/** If this clock is behind the last signer's, the link takes that one's time. */
export async function signLink(
  identity: Identity,
  roster: Roster | undefined,
  change: Change,
  time = Math.max(Date.now(), roster?.time ?? 0),
): Promise<string> {
  const by = identity.known.fingerprint;
  const link = { ...change, version: LINK_VERSION, previous: roster?.head, by, time };
  return toText(await signRecord(identity.signerFor(roster?.members[by]), 'link', link));
}
