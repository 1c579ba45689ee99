import type { Id, PeerRemoval } from '@eludris/todel';
import type { Generated } from 'kysely';
import type { Flag } from './tables';

export interface FederationTables {
  /** Other instances. One that the operator has named and that we have not met has no key. */
  peers: {
    id: Id;
    host: string;
    /** What Eludris.toml says of this name still holds after a move. */
    first_host: string;
    url: string | null;
    effis_url: string | null;
    instance_id: number | null;
    public_key: string | null;
    fingerprint: string | null;
    /** Another key that has turned up at its host. It is a stranger's until the operator accepts it. */
    offered_key: string | null;
    policy: 'ALLOWED' | 'BLOCKED' | null;
    /** The name whose block covers it, where that is in Eludris.toml or is another row's. */
    blocked_under: string | null;
    /** Set while its visitors are being erased. */
    removing: PeerRemoval | null;
    /** Its cursor, up to which we have logged its events. */
    heard_to: string | null;
    heard_at: number | null;
    away: Generated<Flag>;
    /** Goes up whenever it asks who is visiting it. */
    comparisons: Generated<number>;
    /** Our cursor when it last went from no visitors here to one. No earlier event concerns it. */
    visited_since: string | null;
    behind_since: number | null;
  };
  /** Peers' users here. One who has left keeps the row, and so their bans and their name on messages. */
  visitors: {
    user_id: Id;
    peer_id: Id;
    home_id: Id;
    /** `DISABLED` is by their home. `LEAVING` lasts until they are out of every sphere and conversation. */
    state: 'HERE' | 'DISABLED' | 'LEAVING' | 'GONE';
    /** Their home's cursor when it last told us of a change, and the hash of the profile that it sent. */
    version: string;
    digest: string | null;
    home_avatar: Id | null;
    home_banner: Id | null;
    portraits_due: Generated<Flag>;
    /** The secret by which we recognise hashed blocks of them, and the token that our own are made with. */
    block_key: string | null;
    block_token: string | null;
  };
  /** Our users on peers. A row outlives its account, so that the erasure reaches a host that was away. */
  visits: {
    user_id: Id;
    peer_id: Id;
    /** While `ASKED`, the host may or may not know them. `PURGED` is erased with content. */
    state: 'ASKED' | 'VISITING' | 'LEFT' | 'ERASED' | 'PURGED';
    join_id: Id;
    /** A JSON list of the blocked handles that version 1 of the protocol has told the host. */
    told_blocks: string | null;
    /** The session that last joined a call there. The host must be told when it ends. */
    call_session_id: Id | null;
  };
  /** A block of someone who need not have an account here. Once they do, it is in `relationships` too. */
  blocked_handles: {
    user_id: Id;
    /** One that was `SENT` may be an ID or a hash instead. */
    handle: string;
    /** `TYPED` by a user of ours, `SENT` by a visitor's home, or left of the block of an `ERASED` visitor. */
    kind: Generated<'TYPED' | 'SENT' | 'ERASED'>;
    /** The account that it was last applied to. */
    other_id: Id | null;
    /** Whom it means on another instance, once that is known. The handle then no longer counts. */
    peer_id: Id | null;
    home_id: Id | null;
    token: string | null;
    /** When their home is next asked for those, and how often it has been. */
    ask_at: number | null;
    asks: Generated<number>;
  };
  /** What held against a visitor when they were erased, until they return. */
  kept_sanctions: {
    peer_id: Id;
    home_id: Id;
    kind: 'BAN' | 'TIMEOUT' | 'VOICE' | 'DISABLED';
    sphere_id: Id;
    reason: string | null;
    timeout_until: Generated<number>;
    mute: Generated<Flag>;
    deaf: Generated<Flag>;
  };
  /** At most one row: the Oprish that keeps up the links to peers. */
  link_lease: { holder: string; beat: number };
}
