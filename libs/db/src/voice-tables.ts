import type { Id } from '@eludris/todel';
import type { Flag } from './tables';

export interface VoiceTables {
  /** Someone's place in a call. Its ID is what LVSP calls their session. */
  voice_seats: {
    id: Id;
    user_id: Id;
    /** The log-in that it ends with. */
    session_id: Id;
    channel_id: Id;
    sphere_id: Id | null;
    /** The same for all seats in a channel. */
    server: string;
    /** Counts Oprish's changes, and `report` the voice server's, so that a late one undoes none. */
    version: number;
    report: number;
    self_mute: Flag;
    self_deaf: Flag;
    mute: Flag;
    deaf: Flag;
    suppress: Flag;
    suppress_video: Flag;
    camera: Flag;
    screen: Flag;
  };
  /** `beat` changes for as long as any Oprish can reach the server. */
  voice_servers: { name: string; beat: number };
  /** Apart from seats and members, so that leaving and coming back does not end one. */
  voice_sanctions: { sphere_id: Id; user_id: Id; mute: Flag; deaf: Flag };
}
