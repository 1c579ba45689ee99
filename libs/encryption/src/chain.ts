/** A verified chain, with what a reader must know of its past. */
import { demand } from './bytes';
import { extendsKeys } from './identity';
import type { Link } from './links';
import { advance, timeOf, type Member, type Roster } from './roster';

/** A stretch of positions in which one key spoke for a member. */
interface Tenure {
  member: Member;
  from: number;
  /** The link that ended it, by position and time. */
  end?: { position: number; time: number };
}

/** A key, with the position of the link that names it and the keys that it encrypts. */
export type NamedKey = Pick<Extract<Link, { type: 'rotate' }>, 'pubkey' | 'earlier'> & {
  position: number;
};

/** What one link has changed about who is in, or can come in. */
interface Step {
  /** The signer's user ID. A founder and a newcomer have none yet. */
  by?: number;
  entered: Member[];
  left: Member[];
  /** The key of an invite that it has made. */
  invite?: string;
}

export class Chain {
  readonly links: string[] = [];
  /** One for each link. */
  readonly steps: Step[] = [];
  roster: Roster | undefined;
  /** In their order. */
  readonly keys: NamedKey[] = [];
  /** By fingerprint: all who are or were admins, the founder first. */
  readonly admins = new Set<string>();
  private readonly heads = new Map<string, { position: number; pubkey: string; by: string }>();
  private readonly tenures = new Map<string, Tenure[]>();

  static async of(links: string[]): Promise<Chain> {
    const chain = new Chain();
    for (const link of links) await chain.append(link);
    return chain;
  }

  /** One at a time. A link that is rejected changes nothing. */
  async append(text: string, place?: number): Promise<void> {
    const { roster, link } = await advance(this.roster, text);
    demand(roster.place === (place ?? roster.place), 'It is the chain of another place');
    const [position, before] = [this.links.length, this.roster?.members ?? {}];
    const step: Step = { by: before[link.by]?.user_id, entered: [], left: [] };
    if (link.type === 'invite' && link.uses !== 0) step.invite = link.key;
    if (roster.members !== before)
      for (const fingerprint of Object.keys({ ...before, ...roster.members })) {
        const [member, was] = [roster.members[fingerprint], before[fingerprint]];
        if (member && !was) step.entered.push(member);
        if (was && !member) step.left.push(was);
        if (member?.admin) this.admins.add(fingerprint);
        if (member?.hashes === was?.hashes) continue;
        const tenures = this.tenures.get(fingerprint) ?? [];
        const last = tenures.at(-1);
        if (last) last.end ??= { position, time: timeOf(link, this.roster) };
        this.tenures.set(fingerprint, member ? [...tenures, { member, from: position }] : tenures);
      }
    if ('pubkey' in link) this.keys.push({ earlier: [], ...link, position });
    this.heads.set(roster.head, { position, pubkey: roster.pubkey, by: link.by });
    this.links.push(text);
    this.steps.push(step);
    this.roster = roster;
  }

  /** All who are or were in the roster, each as they were last. */
  get everyone(): Member[] {
    return [...this.tenures.values()].flatMap((tenures) => tenures.at(-1)?.member ?? []);
  }

  get founder(): string | undefined {
    return this.admins.values().next().value;
  }

  has(head: string): boolean {
    return this.heads.has(head);
  }

  /** The keys that were current while someone was in the roster, of which they may have wraps. */
  keysFor(fingerprint: string): NamedKey[] {
    const tenures = this.tenures.get(fingerprint) ?? [];
    return this.keys.filter(({ position }, at) => {
      const replaced = this.keys[at + 1]?.position ?? Infinity;
      return tenures.some(
        ({ from, end }) => from < replaced && position < (end?.position ?? Infinity),
      );
    });
  }

  /** The key and the member at a head. `until` is when that member's key stopped counting. */
  at(head: string, fingerprint: string): { pubkey?: string; member?: Member; until?: number } {
    const { position = -1, pubkey } = this.heads.get(head) ?? {};
    const tenure = this.tenures
      .get(fingerprint)
      ?.find(({ from, end }) => from <= position && position < (end?.position ?? Infinity));
    return { pubkey, member: tenure?.member, until: tenure?.end?.time };
  }

  /**
   * A restore from a backup can fork a chain. The other branch can be taken without asking if it
   * gives nothing to anyone whom this one has put out, and none of them has had a hand in it.
   */
  canGiveWayTo(other: Chain): boolean {
    const [ours, theirs] = [this.roster, other.roster];
    if (!ours || !theirs || ours.id !== theirs.id) return false;
    const isSound = (
      fingerprint: string,
      { hashes = [], invite }: Partial<Member> = {},
    ): boolean => {
      const own = ours.members[fingerprint];
      if (own) return extendsKeys(hashes, own.hashes);
      return (
        !this.tenures.has(fingerprint) &&
        (!invite || ours.invites.some(({ key }) => key === invite))
      );
    };
    const signers = [...other.heads].filter(([head]) => !this.has(head));
    return (
      signers.every(([head, { by }]) => isSound(by, other.at(head, by).member)) &&
      Object.values(theirs.members).every((member) => isSound(member.fingerprint, member))
    );
  }
}
