/** Takes notices to visitors' homes, which push them. A notice crosses once, however many it is for. */
import { setTimeout as sleep } from 'node:timers/promises';
import {
  findPeer,
  isMet,
  PEER_LIMITS,
  requireAllowed,
  requireAsPromised,
} from '@eludris/federation';
import { errorMessage, type Id, type Notice } from '@eludris/todel';
import type { Abroad } from '../../push/recipients';
import type { Tools } from '../tools';

const GATHER_MS = 100;
const MAX_WAITING = 2000;
/** The least that a home's quota can be. */
const MAX_RECIPIENTS = 1000;

type Waiting = Map<Notice, Id[]>;

function takeSome(waiting: Waiting): { notice: Notice; to: Id[] }[] {
  const notices = [];
  let room = MAX_RECIPIENTS;
  for (const [notice, homeIds] of waiting) {
    const to = homeIds.splice(0, room);
    if (homeIds.length === 0) waiting.delete(notice);
    room -= to.length;
    if (notices.push({ notice, to }) === PEER_LIMITS.noticesPerRequest || room === 0) break;
  }
  return notices;
}

export class Heralds {
  private readonly byPeer = new Map<Id, Waiting>();

  constructor(private readonly tools: Tools) {}

  readonly add = ({ peer_id, home_id }: Abroad, notice: Notice): void => {
    const known = this.byPeer.get(peer_id);
    const waiting = known ?? new Map<Notice, Id[]>();
    if (!waiting.has(notice) && waiting.size < MAX_WAITING) waiting.set(notice, []);
    waiting.get(notice)?.push(home_id);
    if (known) return;
    this.byPeer.set(peer_id, waiting);
    void this.deliver(peer_id, waiting);
  };

  /** What cannot be delivered is dropped. The messages themselves still count as unread. */
  private async deliver(peerId: Id, waiting: Waiting): Promise<void> {
    const { config, database, peering, log } = this.tools;
    try {
      await sleep(GATHER_MS, undefined, { ref: false });
      while (waiting.size > 0) {
        const peer = await findPeer(database.db, 'id', peerId);
        if (!isMet(peer)) return;
        requireAllowed(config.federation, peer);
        const json = { notices: takeSome(waiting) };
        requireAsPromised(
          peer.host,
          { status: 204 },
          await peering.call(peer, { kind: 'link', method: 'POST', path: '/this/notices', json }),
        );
      }
    } catch (error) {
      log.debug(`Pushes for visitors were dropped: ${errorMessage(error)}`);
    } finally {
      this.byPeer.delete(peerId);
    }
  }
}
