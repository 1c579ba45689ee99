/** A conversation's private keys. Each comes from a secret, and the newest leads to all before it. */
import { randomBytes, Rejected, toBytes, toText, type Bytes } from './bytes';
import type { Chain } from './chain';
import type { Identity, PublicIdentity } from './identity';
import { MAX_EARLIER_KEYS } from './links';
import { lock, open, pairFrom, seal, unlock, type KeyPair } from './primitives';

interface ConversationKey {
  secret: Bytes;
  pair: KeyPair;
}

export const newConversationKey = async (secret = randomBytes(32)): Promise<ConversationKey> => ({
  secret,
  pair: await pairFrom(secret),
});

export const wrapFor = (
  { encryption_key }: PublicIdentity,
  { secret }: ConversationKey,
): Promise<string> => seal(encryption_key, 'wrap', secret);

function nothingIfRejected(error: unknown): undefined {
  if (!(error instanceof Rejected)) throw error;
}

export class Keyring {
  private readonly held = new Map<string, ConversationKey>();
  /** Those whose earlier keys have been tried, and those that were found so. */
  private readonly unwound = new WeakSet<object>();
  private readonly reached = new Set<string>();

  get(pubkey: string): ConversationKey | undefined {
    return this.held.get(pubkey);
  }

  /** The few secrets that lead to all the others. */
  get roots(): string[] {
    return this.rootKeys.map(({ secret }) => toText(secret));
  }

  /** For another branch of the chain, which names other keys. */
  within(chain: Chain): Keyring {
    const keyring = new Keyring();
    for (const { pubkey } of chain.keys) {
      const key = this.held.get(pubkey);
      if (key) keyring.held.set(pubkey, key);
    }
    return keyring;
  }

  async add(secret: string): Promise<void> {
    const key = await newConversationKey(toBytes(secret));
    this.held.set(key.pair.text, key);
  }

  /** Tells whether the wrap holds the key that it is said to. Anyone can seal one, so that is checked. */
  async unwrap({ keys }: Identity, pubkey: string, wrap: string): Promise<boolean> {
    for (const { pair } of keys.toReversed())
      if (await this.take(pubkey, open(pair, 'wrap', wrap))) return true;
    return false;
  }

  async unwind(chain: Chain): Promise<void> {
    const latestFirst = chain.keys.toReversed();
    const firstAt = new Map(latestFirst.map(({ pubkey, position }) => [pubkey, position]));
    for (const rotation of latestFirst) {
      const key = this.held.get(rotation.pubkey);
      if (!key || this.unwound.has(rotation)) continue;
      const isFirst = firstAt.get(rotation.pubkey) === rotation.position;
      for (const { pubkey, secret } of rotation.earlier) {
        const named = firstAt.get(pubkey);
        if (named === undefined) continue;
        const opens = await this.take(pubkey, unlock(key.secret, 'earlier key', secret));
        // Only a step back counts. Keys that lead to each other in a circle would leave no root.
        if (opens && isFirst && named < rotation.position) this.reached.add(pubkey);
      }
      this.unwound.add(rotation);
    }
  }

  /** Whether the current key is held, and a bad rotation has cut others off from it. */
  isCut(chain: Chain): boolean {
    const current = this.held.get(chain.roster?.pubkey ?? '');
    return !!current && this.rootsIn(chain).some(({ pair }) => pair.text !== current.pair.text);
  }

  /** For a rotation. Besides the last key, it holds the latest that bad rotations have cut off. */
  earlierUnder(
    { secret }: ConversationKey,
    chain: Chain,
  ): Promise<{ pubkey: string; secret: string }[]> {
    return Promise.all(
      this.rootsIn(chain)
        .slice(-MAX_EARLIER_KEYS)
        .map(async (root) => ({
          pubkey: root.pair.text,
          secret: await lock(secret, 'earlier key', root.secret),
        })),
    );
  }

  private rootsIn({ keys }: Chain): ConversationKey[] {
    const unreached = keys.filter(({ pubkey }) => !this.reached.has(pubkey));
    return [...new Set(unreached.flatMap(({ pubkey }) => this.held.get(pubkey) ?? []))];
  }

  private get rootKeys(): ConversationKey[] {
    return [...this.held.values()].filter(({ pair }) => !this.reached.has(pair.text));
  }

  private async take(pubkey: string, opening: Promise<Bytes>): Promise<boolean> {
    const secret = await opening.catch(nothingIfRejected);
    const key = secret?.length === 32 && (await newConversationKey(secret));
    const isIt = !!key && key.pair.text === pubkey;
    if (isIt) this.held.set(pubkey, key);
    return isIt;
  }
}
