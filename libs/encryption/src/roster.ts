/** Who is in a conversation, as its chain says. Nothing but a signed link changes that. */
import { demand, toBytes } from './bytes';
import { extendsKeys, readIdentity, type PublicIdentity } from './identity';
import { requireInviteProof } from './invites';
import { CLOCK_SLACK_MS, MAX_INVITES, MAX_LINKS, MAX_MEMBERS } from './limits';
import { readLink, type ChainKind, type Entry, type Link } from './links';
import { requireSoundKey } from './primitives';
import type { Unverified } from './records';

export interface Member extends PublicIdentity {
  /** As whoever added them has said. A reader checks it against their own pins. */
  user_id: number;
  admin: boolean;
  /** The key of the invite that they came by. */
  invite?: string;
}

/** Plain JSON, so that it can be stored. */
export interface Roster {
  /** The hash of the first link, and of the last. */
  id: string;
  head: string;
  length: number;
  place: number;
  kind: ChainKind;
  /** The last ID that was given out before encryption began. */
  after: number;
  pubkey: string;
  /** Of the last link of version 2. Once there is one, its rules hold for links of any version. */
  time?: number;
  /** Someone who is out, or a key that has been replaced, can still read what is sealed to `pubkey`. */
  stale: boolean;
  /** By fingerprint, in the order of joining. */
  members: Record<string, Member>;
  invites: { key: string; tag: string; uses?: number; expires?: number; by: string }[];
}

type Of<Type> = Extract<Link, { type: Type }>;

/** A link of version 1 may say any time, but counts as no older than the chain. */
export const timeOf = (link: Link, before: Roster | undefined): number =>
  Math.max(link.time, before?.time ?? 0);

const memberFrom = async ({ user_id, generations }: Entry, admin: boolean): Promise<Member> => ({
  ...(await readIdentity(generations)),
  user_id,
  admin,
});

async function found(record: Unverified<Link>): Promise<Roster> {
  const link = record.value;
  demand(link.type === 'create' && !link.previous, 'A chain starts with create');
  const { place, kind, after, pubkey, by } = link;
  const founder = await memberFrom(link.founder, true);
  demand(founder.fingerprint === by, 'A chain is made by its founder');
  await record.requireBy(founder.signing_key);
  requireSoundKey('X25519', toBytes(pubkey));
  const id = await record.hash();
  const members = { [by]: founder };
  return {
    id,
    head: id,
    length: 1,
    place,
    kind,
    after,
    pubkey,
    time: link.version && link.time,
    stale: false,
    members,
    invites: [],
  };
}

function withMembers(roster: Roster, added: Member[], mayAdd: boolean): Partial<Roster> {
  let { stale, invites } = roster;
  const members = { ...roster.members };
  for (const member of added) {
    const { fingerprint, hashes, user_id } = member;
    const known = members[fingerprint];
    // Anyone may bring in a new generation, since the last has signed it.
    if (known)
      demand(
        known.user_id === user_id &&
          hashes.length > known.hashes.length &&
          extendsKeys(hashes, known.hashes),
        'That key is in the roster already',
      );
    else demand(mayAdd, 'Only an admin can add to this roster');
    members[fingerprint] = known ? { ...known, ...member, admin: known.admin } : member;
    if (known) [stale, invites] = [true, invites.filter(({ by }) => by !== fingerprint)];
  }
  const [all, max] = [Object.values(members), roster.kind === 'direct' ? 2 : MAX_MEMBERS];
  demand(all.length <= max, `This roster holds at most ${max} members`);
  demand(
    new Set(all.map(({ user_id }) => user_id)).size === all.length,
    'A user has one key in a roster',
  );
  return { members, stale, invites };
}

async function byInvite(
  roster: Roster,
  record: Unverified<Link>,
  link: Of<'add'>,
): Promise<Partial<Roster>> {
  const [entry, another] = link.members;
  const used = roster.invites.find(({ key }) => key === link.invite?.key);
  demand(used && link.invite, 'That invite has ended');
  demand(
    timeOf(link, roster) <= (used.expires ?? Infinity) + CLOCK_SLACK_MS,
    'That invite has ended',
  );
  demand(entry && !another && !roster.members[link.by], 'An invite lets one newcomer in');
  const member = { ...(await memberFrom(entry, false)), invite: used.key };
  demand(member.fingerprint === link.by, 'An invite lets only its holder in');
  await record.requireBy(member.signing_key);
  await requireInviteProof(link.invite, roster.head, link.by);
  const invites = roster.invites
    .map((each) => (each === used && each.uses ? { ...each, uses: each.uses - 1 } : each))
    .filter(({ uses }) => uses !== 0);
  return { ...withMembers(roster, [member], true), invites };
}

/** A roster is never without an admin, and nobody comes back by an invite that they know. */
function without(roster: Roster, fingerprints: string[]): Partial<Roster> {
  const gone = new Set(fingerprints);
  demand(
    gone.size > 0 && fingerprints.every((each) => roster.members[each]),
    'That key is not in the roster',
  );
  const rest = Object.values(roster.members).filter(({ fingerprint }) => !gone.has(fingerprint));
  if (rest[0] && !rest.some(({ admin }) => admin)) rest[0] = { ...rest[0], admin: true };
  const used = new Set(fingerprints.map((each) => roster.members[each]?.invite));
  return {
    members: Object.fromEntries(rest.map((member) => [member.fingerprint, member])),
    invites: roster.invites.filter(({ key, by }) => !used.has(key) && !gone.has(by)),
    stale: true,
  };
}

async function changesBy(roster: Roster, record: Unverified<Link>): Promise<Partial<Roster>> {
  const link = record.value;
  if (link.type === 'add' && link.invite) return byInvite(roster, record, link);
  const signer = roster.members[link.by];
  demand(signer, 'Its signer is not in the roster');
  await record.requireBy(signer.signing_key);
  const isAmongEquals = roster.kind === 'direct' || roster.kind === 'group';
  switch (link.type) {
    case 'add': {
      const added = link.members.map((entry) => memberFrom(entry, roster.kind === 'direct'));
      demand(added.length > 0, 'It adds nobody');
      return withMembers(roster, await Promise.all(added), signer.admin || isAmongEquals);
    }
    case 'remove':
      return without(roster, link.members);
    case 'admin': {
      const member = roster.members[link.member];
      demand(
        signer.admin && member && member !== signer,
        'Only an admin can change another member',
      );
      return { members: { ...roster.members, [link.member]: { ...member, admin: link.admin } } };
    }
    case 'invite': {
      const { key, tag, uses, expires, by } = link;
      demand(signer.admin && roster.kind === 'sphere', "Only a sphere's admin can invite");
      requireSoundKey('Ed25519', toBytes(key));
      const others = roster.invites.filter((each) => each.key !== key);
      return {
        invites:
          uses === 0 ? others : [...others, { key, tag, uses, expires, by }].slice(-MAX_INVITES),
      };
    }
    case 'rotate':
      demand(link.pubkey !== roster.pubkey, 'A rotation needs a fresh key');
      requireSoundKey('X25519', toBytes(link.pubkey));
      return { pubkey: link.pubkey, stale: false };
    default:
      demand(false, 'A chain has one create');
  }
}

/** The roster after one more link. The one before is left as it is. */
export async function advance(
  roster: Roster | undefined,
  text: string,
): Promise<{ roster: Roster; link: Link }> {
  const record = readLink(text);
  const link = record.value;
  if (!roster) return { roster: await found(record), link };
  demand(link.previous === roster.head, 'It does not follow the last link');
  demand(roster.length < MAX_LINKS, `A chain has at most ${MAX_LINKS} links`);
  const time = link.version ? link.time : roster.time;
  demand(
    (time ?? 0) >= (roster.time ?? 0),
    'It is older than the link before it, so a clock is wrong',
  );
  const next = { ...roster, ...(await changesBy(roster, record)), time };
  demand(time === undefined || Object.keys(next.members).length > 0, 'A roster is never emptied');
  return { roster: { ...next, head: await record.hash(), length: roster.length + 1 }, link };
}
