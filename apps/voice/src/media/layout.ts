/** The numbers that every offer gives out. */

export const VOICE_SLOTS = 10;
export const VIDEO_SLOTS = 8;

/** What a client sends is told apart by these alone. All video reaches it as `camera`. */
export const PAYLOAD = { opus: 111, camera: 96, screen: 98 };
export const EXTENSION = { level: 1, transportSeq: 3 };

/** Our own, and that of slot 0 of each kind. */
export const SSRC = { server: 999, voice: 1000, video: 2000, resent: 3000 };

/** Bitrates are for each sender, in bits a second. */
export interface Limits {
  bitrate: number;
  videoBitrate: number;
  videoSenders: number;
}
