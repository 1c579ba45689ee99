import type { Id } from '@eludris/todel';
import type { Generated } from 'kysely';
import type { Flag, Tables } from './tables';

export interface EncryptionTables {
  /** `generations` and `hashes` are JSON lists. `recovery` is the seed under the user's code. */
  user_keys: {
    user_id: Id;
    hashes: string;
    generations: string;
    recovery: string;
    updated_at: Generated<number>;
  };
  /** One for each encrypted conversation, sphere and restricted channel. */
  chains: {
    place_id: Id;
    length: number;
    head: string;
    /** Of the link that names the current key. */
    key_position: number;
    /** Whether anyone in the roster has no wrap of that key. */
    lacking: Flag;
    /** The instance's at the last append. It differs after a restore. */
    epoch: string;
    /** In JSON, what the links add up to, so that a new one is checked without the others. */
    roster: string;
    /** In JSON, the IDs of the roster's members, less those who were away and came back. Null is all. */
    staying: string | null;
  };
  /** Rows at or past their chain's length are left from a chain that was started anew. */
  chain_links: { place_id: Id; position: number; link: string };
  /** A key's wraps are one row of JSON, by fingerprint, so that a rotation is one short write. */
  chain_wraps: { place_id: Id; position: number; pubkey: string; wraps: string };
  /** The invite that someone joined an encrypted sphere by, until they have used its secret. */
  invite_uses: Pick<Tables['invites'], 'code' | 'sphere_id' | 'creator_id' | 'expires_at'> & {
    user_id: Id;
  };
}
