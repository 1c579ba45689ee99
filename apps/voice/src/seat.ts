import type { Info, StateInfo } from '@eludris/lvsp';

/** Each report costs Oprish a write and all who see the channel an event. */
const REPORT_PAUSE_MS = 500;

export type OwnFlags = Required<Pick<StateInfo, 'self_mute' | 'self_deaf' | 'camera' | 'screen'>>;

export interface Occupant {
  /** Oprish has changed what the seat may do. */
  onRights(): void;
  /** The seat is no longer theirs. With `moveTo`, they should ask for one in that channel. */
  onEvicted(moveTo?: string): void;
  onStop(): void;
}

/** One voice state. Oprish decides its rights, and its occupant the rest. */
export class Seat {
  own: OwnFlags;
  tokenHash: string | undefined;
  occupant: Occupant | undefined;
  expiry: NodeJS.Timeout | undefined;
  private reported: string;
  private reports: number;
  private pause: NodeJS.Timeout | undefined;

  constructor(
    public state: StateInfo,
    private readonly tell: (info: Info) => void,
  ) {
    const { self_mute = false, self_deaf = false } = state;
    this.own = { self_mute, self_deaf, camera: false, screen: false };
    this.reported = JSON.stringify(this.own);
    this.reports = state.report ?? 0;
  }

  get info(): StateInfo {
    const { token_hash, mute = false, deaf = false, suppress = false, ...state } = this.state;
    return { ...state, mute, deaf, suppress, ...this.own, report: this.reports };
  }

  setOwn(changes: Partial<OwnFlags>): void {
    Object.assign(this.own, changes);
    if (!this.pause) this.report();
  }

  clearTimers(): void {
    clearTimeout(this.expiry);
    clearTimeout(this.pause);
  }

  private report(): void {
    this.pause = undefined;
    if (JSON.stringify(this.own) === this.reported) return;
    this.reported = JSON.stringify(this.own);
    this.reports++;
    this.tell({ type: 'VST_UPDATE', data: this.info });
    this.pause = setTimeout(() => this.report(), REPORT_PAUSE_MS);
  }
}
