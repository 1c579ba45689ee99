/** Takes notices to visitors' homes, which push them. A notice crosses once, however many it is for. */
import { setTimeout as sleep } from 'node:timers/promises';
import {
  findPeer,
  isMet,
  PEER_LIMITS,
  PeerFailure,
  requireAllowed,
  requireAsPromised,
} from '@eludris/federation';
import { errorMessage, type Id, type Notice } from '@eludris/todel';
import type { Abroad } from '../../push/recipients';
import type { Tools } from '../tools';

const GATHER_MS = 100;
const MAX_WAITING = 50_000;
/** The least that a home's quota can be. */
const MAX_RECIPIENTS = 1000;
const RETRY_MS = { first: 500, longest: 10_000 };
const GIVE_UP_MS = 3_600_000;

/** By recipient and tag. A newer notice takes the place of one that has not been delivered. */
type Waiting = Map<string, { homeId: Id; notice: Notice }>;

/** As many of the first as one request holds. */
function firstOf(waiting: Waiting): { some: Waiting; notices: { notice: Notice; to: Id[] }[] } {
  const some: Waiting = new Map();
  const recipients = new Map<Notice, Id[]>();
  for (const [key, entry] of waiting) {
    const to = recipients.get(entry.notice) ?? [];
    if (to.length === 0 && recipients.size === PEER_LIMITS.noticesPerRequest) break;
    to.push(entry.homeId);
    recipients.set(entry.notice, to);
    if (some.set(key, entry).size === MAX_RECIPIENTS) break;
  }
  return { some, notices: [...recipients].map(([notice, to]) => ({ notice, to })) };
}

export class Heralds {
  private readonly byPeer = new Map<Id, Waiting>();

  constructor(private readonly tools: Tools) {}

  readonly add = ({ peer_id, home_id: homeId }: Abroad, notice: Notice): void => {
    const known = this.byPeer.get(peer_id);
    const waiting: Waiting = known ?? new Map<string, never>();
    const key = `${homeId} ${notice.tag}`;
    if (waiting.has(key) || waiting.size < MAX_WAITING) waiting.set(key, { homeId, notice });
    if (known) return;
    this.byPeer.set(peer_id, waiting);
    void this.deliver(peer_id, waiting);
  };

  /** What a home refuses, or is away too long for, is dropped. The messages themselves still count as unread. */
  private async deliver(peerId: Id, waiting: Waiting): Promise<void> {
    try {
      await sleep(GATHER_MS, undefined, { ref: false });
      while (waiting.size > 0) {
        const since = Date.now();
        for (let tries = 0; !(await this.sendSome(peerId, waiting)); tries++) {
          if (Date.now() - since > GIVE_UP_MS) throw new Error('Their home has stayed away');
          const pause = Math.min(RETRY_MS.longest, RETRY_MS.first * 2 ** tries);
          await sleep(pause, undefined, { ref: false });
        }
      }
    } catch (error) {
      this.tools.log.debug(`Pushes for visitors were dropped: ${errorMessage(error)}`);
    } finally {
      this.byPeer.delete(peerId);
    }
  }

  /** Gives false if their home is away or busy. */
  private async sendSome(peerId: Id, waiting: Waiting): Promise<boolean> {
    const { config, database, peering } = this.tools;
    const peer = await findPeer(database.db, 'id', peerId);
    if (!isMet(peer)) throw new Error('Their home has no key');
    requireAllowed(config.federation, peer);
    const { some, notices } = firstOf(waiting);
    const reply = await peering
      .call(peer, { kind: 'link', method: 'POST', path: '/this/notices', json: { notices } })
      .catch((error: unknown) => {
        if (!(error instanceof PeerFailure)) throw error;
      });
    if (!reply || reply.status === 429 || reply.status >= 500) return false;
    requireAsPromised(peer.host, { status: 204 }, reply);
    for (const [key, entry] of some) if (waiting.get(key) === entry) waiting.delete(key);
    return true;
  }
}
