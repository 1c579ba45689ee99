/** What Oprish has said should exist. All of it is safe to say twice, late, or from several processes. */
import type { Logger } from '@eludris/config';
import { hashOfToken, type ChannelInfo, type Info, type StateInfo } from '@eludris/lvsp';
import { LRUCache } from 'lru-cache';
import { Room } from './media/room';
import { Seat } from './seat';

const MAX_SEATS = 1000;
const MAX_ROOMS = 2 * MAX_SEATS;
/** How long a seat waits for its occupant, which is also how long a token is good. */
const WAIT_MS = 15_000;

export class Seats {
  tell: (info: Info) => void = () => undefined;
  private readonly bySession = new Map<string, Seat>();
  private readonly byToken = new Map<string, Seat>();
  private readonly rooms = new Map<string, Room>();
  /** Keeps an Oprish that is behind from bringing a seat back. */
  private readonly ended = new LRUCache<string, true>({ max: 20_000, ttl: 60_000 });

  constructor(private readonly log: Logger) {}

  get freeShare(): number {
    return 1 - this.bySession.size / MAX_SEATS;
  }

  occupied(): StateInfo[] {
    return [...this.bySession.values()].filter(({ occupant }) => occupant).map(({ info }) => info);
  }

  roomOf(channelId: string): Room {
    const known = this.rooms.get(channelId);
    if (known) return known;
    if (this.rooms.size >= MAX_ROOMS) this.dropEmptyRooms();
    const room = new Room(this.log);
    this.rooms.set(channelId, room);
    return room;
  }

  configure(channel: ChannelInfo): void {
    this.roomOf(channel.channel_id).configure(channel);
  }

  destroy(channelId: string, onlyIfEmpty = false): void {
    const seats = [...this.bySession.values()].filter(
      ({ state }) => state.channel_id === channelId,
    );
    if (onlyIfEmpty && seats.length > 0) return;
    for (const { state } of seats) this.remove(state.session_id);
    this.rooms.delete(channelId);
  }

  /** Tells whether the seat exists now. */
  put(state: StateInfo): boolean {
    const known = this.bySession.get(state.session_id);
    if (!known && (this.ended.has(state.session_id) || this.freeShare <= 0)) return false;
    if (known && (state.version ?? Infinity) < (known.state.version ?? 0)) {
      // Another Oprish was ahead of the one that gave out the token.
      if (known.state.channel_id === state.channel_id) this.offerToken(known, state.token_hash);
      return true;
    }
    if (known && known.state.channel_id === state.channel_id) {
      known.state = state;
      known.occupant?.onRights();
      this.offerToken(known, state.token_hash);
      return true;
    }
    if (known) this.forget(known)?.onEvicted(state.channel_id);
    const seat = new Seat(state, (info) => this.tell(info));
    seat.expiry = setTimeout(() => this.vacate(seat), WAIT_MS);
    this.bySession.set(state.session_id, seat);
    this.offerToken(seat, state.token_hash);
    return true;
  }

  remove(sessionId: string, moveTo?: string): void {
    this.ended.set(sessionId, true);
    const seat = this.bySession.get(sessionId);
    if (seat) this.forget(seat)?.onEvicted(moveTo);
  }

  /** Spends a token. */
  claim(token: string): Seat | undefined {
    const hash = hashOfToken(token);
    const seat = this.byToken.get(hash);
    this.byToken.delete(hash);
    clearTimeout(seat?.expiry);
    return seat;
  }

  /** For a seat whose occupant has gone, or never came. */
  vacate(seat: Seat): void {
    const { session_id } = seat.state;
    if (this.bySession.get(session_id) !== seat) return;
    this.ended.set(session_id, true);
    this.forget(seat);
    this.tell({ type: 'VST_LEAVE', data: { session_id } });
  }

  stop(): void {
    for (const seat of [...this.bySession.values()]) this.forget(seat)?.onStop();
  }

  /** A seat has one token in its life. */
  private offerToken(seat: Seat, hash: string | undefined): void {
    if (hash === undefined || seat.tokenHash !== undefined) return;
    this.byToken.set((seat.tokenHash = hash), seat);
  }

  private forget(seat: Seat): Seat['occupant'] {
    seat.clearTimers();
    this.bySession.delete(seat.state.session_id);
    this.byToken.delete(seat.tokenHash ?? '');
    return seat.occupant;
  }

  private dropEmptyRooms(): void {
    const used = new Set([...this.bySession.values()].map(({ state }) => state.channel_id));
    for (const id of this.rooms.keys()) if (!used.has(id)) this.rooms.delete(id);
  }
}
