/** What a client and a voice server say to each other on their WebSocket. */
import type { Id } from '../ids';

export type VideoKind = 'camera' | 'screen';
export type MediaKind = 'microphone' | VideoKind;

export interface OwnCallState {
  self_mute: boolean;
  self_deaf: boolean;
  camera: boolean;
  screen: boolean;
  /** False spares the client all video. */
  watching: boolean;
}

export type ClientSignal =
  | { op: 'JOIN'; d: { token: string } }
  | { op: 'ANSWER'; d: { sdp: string } }
  | { op: 'STATE'; d: Partial<OwnCallState> };

/** Whose media each of the offer's `a<n>` and `v<n>` sections carries. */
export interface CallSlots {
  voices: (Id | null)[];
  videos: ({ user_id: Id; kind: VideoKind } | null)[];
}

export interface CallCandidates {
  candidates: string[];
  /** Through TURN, use these and not the others. */
  for_turn?: string[];
}

export type VideoRefusal = 'FORBIDDEN' | 'FULL';

export type ServerSignal =
  | { op: 'OFFER'; d: { sdp: string } }
  | { op: 'CANDIDATES'; d: CallCandidates }
  | { op: 'SLOTS'; d: CallSlots }
  | { op: 'SPEAKING'; d: { user_ids: Id[] } }
  | { op: 'PAUSED'; d: { slots: number[] } }
  | { op: 'REFUSED'; d: { kind: VideoKind; reason: VideoRefusal } }
  | { op: 'BITRATE'; d: { bitrate: number } }
  | { op: 'MOVE'; d: { channel_id: Id } }
  | { op: 'PING' };

export const VOICE_CLOSE = {
  failed: 4000,
  badToken: 4001,
  malformed: 4002,
  removed: 4003,
  moved: 4004,
  timedOut: 4005,
  flooding: 4008,
} as const;
