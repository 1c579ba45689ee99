/** This device's copy of one chain and its keys. The instance can only ever lengthen it. */
import { Chain, Keyring, Rejected, type Roster } from '@eludris/encryption';
import type { ChainPage, Id } from '@eludris/todel';
import { EludrisError, EncryptionError } from '../errors';
import type { Parts } from './engine';
import { SECRET } from './storage';

/** With their wraps, links must fit in a request of a megabyte. */
export const REQUEST_CHARACTERS = 600_000;
const REQUEST_LINKS = 100;
const ATTEMPTS = 3;

export const hasMoved = (error: unknown): boolean =>
  error instanceof EludrisError && error.status === 409 && error.response?.value_name === 'head';

/** As many of the first items as fit. */
export function firstThatFit<Item>(
  items: Item[],
  max: number,
  sizeOf: (item: Item) => number,
): Item[] {
  let total = 0;
  return items.filter((item, at) => (total += sizeOf(item)) <= max || at === 0);
}

export class Replica {
  chain = new Chain();
  keyring = new Keyring();
  /** Why the instance's chain is not this one. Nothing is sent until it is. */
  trouble: EncryptionError | undefined;
  fork: Chain | undefined;
  isBehind = true;
  private savedHead: string | undefined;
  private savedRoots = '';
  private badWrap: string | undefined;

  constructor(
    readonly id: Id,
    private readonly parts: Parts,
  ) {}

  get roster(): Roster | undefined {
    return this.chain.roster;
  }

  async read(): Promise<void> {
    const { storage } = this.parts;
    this.chain = await Chain.of((await storage.get<string[]>(`chain ${this.id}`)) ?? []);
    for (const secret of (await storage.get<string[]>(`${SECRET}keys ${this.id}`)) ?? [])
      await this.keyring.add(secret);
    await this.keyring.unwind(this.chain);
    [this.savedHead, this.savedRoots] = [this.roster?.head, this.keyring.roots.join()];
    await this.observe();
  }

  /** One at a time. */
  async pull(): Promise<void> {
    this.isBehind = false;
    try {
      let trouble: EncryptionError | undefined;
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        const isLevel = await this.follow(this.chain);
        trouble = isLevel ? undefined : await this.reconcile();
        if (isLevel || trouble?.code === 'forked') break;
      }
      this.trouble = trouble;
    } catch (error) {
      this.isBehind = true;
      throw error;
    } finally {
      await this.save();
    }
  }

  async takeFork(chain = new Chain()): Promise<void> {
    [this.chain, this.keyring] = [chain, this.keyring.within(chain)];
    [this.fork, this.trouble, this.isBehind] = [undefined, undefined, true];
    await this.save(true);
  }

  /** Adds what the instance has to a chain. Tells whether that then is the instance's whole chain. */
  private async follow(chain: Chain): Promise<boolean> {
    for (;;) {
      const page = await this.parts.api.getChain({ placeId: this.id, from: chain.links.length });
      try {
        for (const link of page.links) await chain.append(link, this.id);
      } catch (error) {
        if (!(error instanceof Rejected)) throw error;
        return false;
      }
      if (page.links.length > 0 && chain.links.length < page.length) continue;
      if (chain === this.chain) await this.takeWraps(page.wraps);
      return page.head === (chain.roster?.head ?? null);
    }
  }

  /** After a restore from a backup, the instance is given what it has lost. Gives what is wrong otherwise. */
  private async reconcile(): Promise<EncryptionError> {
    const [ours, theirs] = [this.chain, new Chain()];
    if (!(await this.follow(theirs)))
      return new EncryptionError(
        'tampered',
        'The instance shows a roster whose signatures are not right.',
      );
    const lost = new EncryptionError(
      'tampered',
      'The instance shows an older roster than this device has seen, or none.',
    );
    if (!theirs.roster || ours.has(theirs.roster.head)) {
      await this.giveBack(theirs.links.length).catch((error: unknown) => {
        if (!(error instanceof EludrisError && error.status >= 400 && error.status < 500))
          throw error;
      });
    } else if (!ours.roster || theirs.has(ours.roster.head) || ours.canGiveWayTo(theirs)) {
      await this.takeFork(theirs);
      this.isBehind = false;
    } else {
      this.fork = theirs;
      return new EncryptionError(
        'forked',
        'The instance shows another roster than this device has seen. It may let in someone who was removed.',
      );
    }
    return lost;
  }

  private async giveBack(from: number): Promise<void> {
    for (let position = from; position < this.chain.links.length;) {
      const rest = this.chain.links.slice(position, position + REQUEST_LINKS);
      const links = firstThatFit(rest, REQUEST_CHARACTERS, ({ length }) => length);
      await this.parts.api.appendToChain({
        placeId: this.id,
        body: { position, links, restores: true },
      });
      position += links.length;
    }
    this.parts.onRestored(this.id);
  }

  private async takeWraps(wraps: ChainPage['wraps']): Promise<void> {
    const { identity } = this.parts.own;
    if (!identity) return;
    const named = new Set(this.chain.keys.map(({ pubkey }) => pubkey));
    const signingKey = this.roster?.members[identity.known.fingerprint]?.signing_key;
    for (const { pubkey, wrap } of wraps) {
      if (!named.has(pubkey) || (await this.keyring.unwrap(identity, pubkey, wrap))) continue;
      // A wrap for a generation that this device lacks is not bad.
      const isForThisDevice = identity.keys.some(({ signer }) => signer.text === signingKey);
      if (pubkey !== this.roster?.pubkey || !isForThisDevice || wrap === this.badWrap) continue;
      this.badWrap = wrap;
      await this.parts.api.discardWrap({ placeId: this.id }).catch(() => undefined);
    }
  }

  private observe(): Promise<void> {
    const present = Object.values(this.roster?.members ?? {});
    const past = this.chain.everyone.filter(
      ({ fingerprint }) => !this.roster?.members[fingerprint],
    );
    return this.parts.contacts.observe([...past, ...present]);
  }

  private async save(mayShorten = false): Promise<void> {
    const { storage, places, announce } = this.parts;
    const [{ roster, chain }, name] = [this, `chain ${this.id}`];
    if (roster?.head !== this.savedHead) {
      await this.observe();
      if (roster) await places.pin(this.id, { sphere: places.sphereOf(this.id), own: true });
      // Another tab may have seen more.
      if (mayShorten || ((await storage.get<string[]>(name))?.length ?? 0) < chain.links.length)
        await storage.set(name, [...chain.links]);
      this.savedHead = roster?.head;
    }
    await this.keyring.unwind(chain);
    const { roots } = this.keyring;
    if (roots.join() === this.savedRoots) return;
    await storage.set(`${SECRET}keys ${this.id}`, roots);
    this.savedRoots = roots.join();
    announce({ placeId: this.id, opensMore: true });
  }
}
