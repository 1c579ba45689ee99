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

  /** The few secrets that lead to all the others, the newest last. */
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
    for (const { pair } of keys.toReversed()) {
      if (this.held.has(pubkey)) break;
      await this.take(pubkey, open(pair, 'wrap', wrap));
    }
    return this.held.has(pubkey);
  }

  async unwind(chain: Chain): Promise<void> {
    for (const rotation of chain.keys.toReversed()) {
      const key = this.held.get(rotation.pubkey);
      if (!key || this.unwound.has(rotation)) continue;
      for (const { pubkey, secret } of rotation.earlier)
        if (
          pubkey !== rotation.pubkey &&
          (await this.take(pubkey, unlock(key.secret, 'earlier key', secret)))
        )
          this.reached.add(pubkey);
      this.unwound.add(rotation);
    }
  }

  /** For a rotation. Besides the last key, it holds any that a bad rotation has cut off. */
  earlierUnder(
    { secret }: ConversationKey,
    chain: Chain,
  ): Promise<{ pubkey: string; secret: string }[]> {
    const named = new Set(chain.keys.map(({ pubkey }) => pubkey));
    return Promise.all(
      this.rootKeys
        .filter(({ pair }) => named.has(pair.text))
        .slice(-MAX_EARLIER_KEYS)
        .map(async (root) => ({
          pubkey: root.pair.text,
          secret: await lock(secret, 'earlier key', root.secret),
        })),
    );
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
