import type { Id, Member } from '@eludris/todel';
import type { Membership } from '../members';

const BLOCK_MEMBERS = 250;

interface Entry {
  userId: Id;
  joinId: Id;
  json: string;
}

/** Neighbours in the order of joining. A change to one costs only its own block's bytes. */
interface Block {
  entries: Entry[];
  run?: Run;
}

/** The JSON of one or more members, with commas between them. It never changes. */
export interface Run {
  count: number;
  json: Buffer;
}

export interface ListOptions {
  /** Stands in for what the roster has about this user. */
  own?: Member;
  /** Leaves out those who joined after this ID was made. */
  upTo?: Id;
}

const entryOf = ({ joinId, member }: Membership): Entry => ({
  userId: member.user.id,
  joinId,
  json: JSON.stringify(member),
});

const runOf = (entries: Pick<Entry, 'json'>[]): Run => ({
  count: entries.length,
  json: Buffer.from(entries.map(({ json }) => json).join()),
});

/** One sphere's members in the order of joining, as bytes that any number of replies can share. */
export class Roster {
  /** The number of the event up to which it is known to be right. */
  seq = 0;
  private readonly blocks: Block[] = [];
  private readonly blockOf = new Map<Id, Block>();

  get size(): number {
    return this.blockOf.size;
  }

  joinIdOf(userId: Id): Id | undefined {
    return this.blockOf.get(userId)?.entries.find((entry) => entry.userId === userId)?.joinId;
  }

  remove(userId: Id): void {
    const block = this.blockOf.get(userId);
    if (!block) return;
    this.blockOf.delete(userId);
    block.entries = block.entries.filter((entry) => entry.userId !== userId);
    block.run = undefined;
    if (block.entries.length === 0) this.blocks.splice(this.blocks.indexOf(block), 1);
  }

  put(membership: Membership): void {
    const entry = entryOf(membership);
    this.remove(entry.userId);
    const isEarlier = (other: Entry | undefined) => (other?.joinId ?? 0) <= entry.joinId;
    const at = Math.max(
      0,
      this.blocks.findLastIndex(({ entries }) => isEarlier(entries[0])),
    );
    const block = (this.blocks[at] ??= { entries: [] });
    block.entries.splice(block.entries.findLastIndex(isEarlier) + 1, 0, entry);
    block.run = undefined;
    this.blockOf.set(entry.userId, block);
    if (block.entries.length < 2 * BLOCK_MEMBERS) return;

    const second = { entries: block.entries.splice(BLOCK_MEMBERS) };
    this.blocks.splice(at + 1, 0, second);
    for (const { userId } of second.entries) this.blockOf.set(userId, second);
  }

  list({ own, upTo = Number.MAX_SAFE_INTEGER }: ListOptions): Run[] {
    const ownId = own?.user.id;
    const ownJson = { json: JSON.stringify(own) };
    const personal = this.blockOf.get(ownId ?? -1);
    const runs = this.blocks.map((block) => {
      const isShared = block !== personal && (block.entries.at(-1)?.joinId ?? 0) <= upTo;
      if (isShared) return (block.run ??= runOf(block.entries));
      const wanted = block.entries.filter(({ joinId }) => joinId <= upTo);
      return runOf(wanted.map((entry) => (entry.userId === ownId ? ownJson : entry)));
    });
    // They have left since, and an event will say so.
    if (own && (this.joinIdOf(own.user.id) ?? Infinity) > upTo) runs.push(runOf([ownJson]));
    return runs.filter(({ count }) => count > 0);
  }
}
