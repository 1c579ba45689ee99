/** This device's copy of one chain and its keys. The instance can only ever lengthen it. */
import {
  carriedOver,
  Chain,
  excludedIn,
  Keyring,
  Rejected,
  type Exclusions,
  type Identity,
  type Roster,
} from '@eludris/encryption';
import type { ChainPage, Id } from '@eludris/todel';
import { EludrisError, EncryptionError } from '../errors';
import type { Parts } from './engine';
import { ChangeMark, SECRET } from './storage';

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
  /** The next pull also asks for the receipts that are missing. An older instance has none to give. */
  wantsReceipts = true;
  private savedHead: string | undefined;
  private savedRoots = '';
  /** For each link of a chain. With them, a restored instance takes back what it has lost. */
  private readonly receipts = new WeakMap<Chain, (string | null)[]>();
  private hasNewReceipts = false;
  private goodWrap: string | undefined;
  /** The keys whose wraps did not come or did not open, and the user's key that was tried. */
  private readonly sought = new WeakMap<object, Identity | undefined>();
  private readonly mark: ChangeMark;

  constructor(
    readonly id: Id,
    private readonly parts: Parts,
  ) {
    this.mark = new ChangeMark(parts.storage, `changed chain ${id}`);
  }

  get roster(): Roster | undefined {
    return this.chain.roster;
  }

  async read(): Promise<void> {
    const { storage } = this.parts;
    this.chain = await Chain.of((await storage.get<string[]>(`chain ${this.id}`)) ?? []);
    this.receipts.set(this.chain, (await storage.get<string[]>(`receipts ${this.id}`)) ?? []);
    for (const secret of (await storage.get<string[]>(`${SECRET}keys ${this.id}`)) ?? [])
      await this.keyring.add(secret);
    await this.keyring.unwind(this.chain);
    [this.savedHead, this.savedRoots] = [this.roster?.head, this.keyring.roots.join()];
    await this.observe();
  }

  /** Takes the links that another tab has seen, so that the instance cannot keep them from this one. */
  reread(): Promise<void> {
    return this.mark.whenChanged(async () => {
      const [{ storage }, { chain }] = [this.parts, this];
      const stored = (await storage.get<string[]>(`chain ${this.id}`)) ?? [];
      const { length } = chain.links;
      if (stored.length <= length || stored[length - 1] !== chain.links.at(-1)) return;
      this.isBehind = true;
      for (const link of stored.slice(length)) await chain.append(link, this.id);
      this.receipts.set(chain, await this.allReceipts());
    });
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
      if (!trouble) await this.seekCutKeys();
    } catch (error) {
      this.isBehind = true;
      throw error;
    } finally {
      await this.save();
    }
  }

  /** Whom and which invites this device keeps out of its chain, or would keep out of a fork. */
  async excluded(chain = this.chain): Promise<ReturnType<typeof excludedIn>> {
    const known = await this.exclusions();
    return excludedIn(chain, chain === this.chain ? known : carriedOver(this.chain, chain, known));
  }

  /** No link says so yet, and a restore would bring them back. */
  async noteEndedInvites(keys: string[]): Promise<void> {
    const live = this.roster?.invites.filter(({ key }) => keys.includes(key)) ?? [];
    const known = await this.exclusions();
    if (live.every(({ key }) => key in known.invites)) return;
    const ended = Object.fromEntries(live.map(({ key }) => [key, this.chain.links.length]));
    await this.parts.storage.set(`excluded ${this.id}`, {
      ...known,
      invites: { ...ended, ...known.invites },
    });
  }

  /** Without a chain, the user starts one anew, and chooses who is in it. */
  async takeFork(chain = new Chain()): Promise<void> {
    const known = chain.roster && carriedOver(this.chain, chain, await this.exclusions());
    await this.parts.storage.set(`excluded ${this.id}`, known);
    this.hasNewReceipts = true;
    [this.chain, this.keyring] = [chain, this.keyring.within(chain)];
    [this.fork, this.trouble, this.isBehind] = [undefined, undefined, true];
    await this.save(true);
  }

  /** Pins a link at once, or the instance could say yes and then show the roster without it. */
  async takeOwn(link: string): Promise<void> {
    await this.chain.append(link);
    this.wantsReceipts = true;
  }

  private async exclusions(): Promise<Exclusions> {
    const stored = await this.parts.storage.get<Exclusions>(`excluded ${this.id}`);
    return stored ?? { from: 0, removed: [], admitted: [], invites: {} };
  }

  /** Adds what the instance has to a chain. Tells whether that then is the instance's whole chain. */
  private async follow(chain: Chain): Promise<boolean> {
    const receipts = this.receipts.get(chain) ?? [];
    this.receipts.set(chain, receipts);
    const missing = this.wantsReceipts ? chain.links.findIndex((_, at) => !receipts[at]) : -1;
    for (let from = missing < 0 ? chain.links.length : missing; ;) {
      const page = await this.parts.api.getChain({ placeId: this.id, from });
      try {
        for (const [at, link] of page.links.entries()) {
          if (link !== chain.links[from + at]) await chain.append(link, this.id);
          receipts[from + at] = page.receipts?.[at] ?? receipts[from + at] ?? null;
          this.hasNewReceipts = true;
        }
      } catch (error) {
        if (!(error instanceof Rejected)) throw error;
        return false;
      }
      from += page.links.length;
      if (page.links.length > 0 && from < page.length) continue;
      this.wantsReceipts = false;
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
      const status = await this.giveBack(theirs.links.length).catch((error: unknown) => {
        if (error instanceof EludrisError && error.status >= 400 && error.status < 500)
          return error.status;
        throw error;
      });
      // It has refused a link that has no receipt. Only the user can decide to go on without it.
      if (!theirs.roster || (status !== 403 && status !== 422)) return lost;
    } else if (!ours.roster || theirs.has(ours.roster.head) || ours.canGiveWayTo(theirs)) {
      await this.takeFork(theirs);
      this.isBehind = false;
      this.parts.onRestored(this.id);
      return lost;
    }
    this.fork = theirs;
    return new EncryptionError(
      'forked',
      'The instance shows another roster than this device has seen, as it can after a restore from a backup. It may let in someone who was removed.',
    );
  }

  private async giveBack(from: number): Promise<undefined> {
    for (let position = from; position < this.chain.links.length;) {
      const rest = this.chain.links.slice(position, position + REQUEST_LINKS);
      const links = firstThatFit(rest, REQUEST_CHARACTERS, ({ length }) => length);
      const receipts = links.map((_, at) => this.receipts.get(this.chain)?.[position + at] ?? null);
      await this.parts.api.appendToChain({
        placeId: this.id,
        body: { position, links, receipts, restores: true },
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
      // The current key's is tried even if this device has that key, since the next will need it.
      const isCurrent = pubkey === this.roster?.pubkey;
      const isKnown = isCurrent ? pubkey + wrap === this.goodWrap : !!this.keyring.get(pubkey);
      if (!named.has(pubkey) || (isKnown && this.keyring.get(pubkey))) continue;
      const opens = await this.keyring.unwrap(identity, pubkey, wrap);
      if (!isCurrent) continue;
      if (opens) this.goodWrap = pubkey + wrap;
      // A wrap for a generation that this device lacks is not bad.
      else if (identity.keys.some(({ signer }) => signer.text === signingKey))
        await this.parts.api.discardWrap({ placeId: this.id }).catch(() => undefined);
    }
  }

  /** Fetches the user's wraps of older keys that the newer ones do not lead to. */
  private async seekCutKeys(): Promise<void> {
    const [{ own, api }, { chain, keyring, sought }] = [this.parts, this];
    const { identity } = own;
    const former = chain
      .keysFor(identity?.known.fingerprint ?? '')
      .filter(({ pubkey }) => pubkey !== chain.roster?.pubkey);
    for (;;) {
      await keyring.unwind(chain);
      const missing = former.filter(
        (key) => !keyring.get(key.pubkey) && sought.get(key) !== identity,
      );
      const wraps_until = missing.at(-1)?.position;
      if (wraps_until === undefined) return;
      const page = await api.getChain({ placeId: this.id, from: chain.links.length, wraps_until });
      await this.takeWraps(page.wraps);
      const covered = Math.min(page.wraps_from ?? 0, wraps_until);
      for (const key of missing) if (key.position >= covered) sought.set(key, identity);
    }
  }

  private observe(): Promise<void> {
    const present = Object.values(this.roster?.members ?? {});
    const past = this.chain.everyone.filter(
      ({ fingerprint }) => !this.roster?.members[fingerprint],
    );
    return this.parts.contacts.observe([...past, ...present]);
  }

  /** Another tab may have been given others. */
  private async allReceipts(isAnotherChain = false): Promise<(string | null)[]> {
    const [{ storage }, name] = [this.parts, `receipts ${this.id}`];
    const own = this.receipts.get(this.chain) ?? [];
    const stored = isAnotherChain ? [] : ((await storage.get<typeof own>(name)) ?? []);
    const length = Math.max(own.length, stored.length);
    return Array.from({ length }, (_, at) => own[at] ?? stored[at] ?? null);
  }

  private async save(mayShorten = false): Promise<void> {
    const { storage, places, announce } = this.parts;
    const [{ roster, chain }, name] = [this, `chain ${this.id}`];
    if (roster?.head !== this.savedHead) {
      await this.observe();
      if (roster) await places.pin(this.id, { sphere: places.sphereOf(this.id), own: true });
      // Another tab may have seen more.
      if (mayShorten || ((await storage.get<string[]>(name))?.length ?? 0) < chain.links.length) {
        await storage.set(name, [...chain.links]);
        await this.mark.set();
      }
      this.savedHead = roster?.head;
    }
    if (this.hasNewReceipts) {
      this.hasNewReceipts = false;
      await storage.set(`receipts ${this.id}`, await this.allReceipts(mayShorten));
    }
    await this.keyring.unwind(chain);
    const { roots } = this.keyring;
    if (roots.join() === this.savedRoots) return;
    await storage.set(`${SECRET}keys ${this.id}`, roots);
    this.savedRoots = roots.join();
    announce({ placeId: this.id, opensMore: true });
  }
}
