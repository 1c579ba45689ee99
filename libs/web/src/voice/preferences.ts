import type { Id } from '@eludris/client';
import { changed } from '../store/changes';
import { shelfFor } from '../store/browser-storage';
import { home } from '../store/home';
import { fromAll } from '../store/instances';

const { keep, kept } = shelfFor();

export interface Preferences {
  /** Device IDs. Empty for the system's choice. */
  microphone: string;
  speaker: string;
  camera: string;
  reducesNoise: boolean;
  pushToTalk: boolean;
  /** A `KeyboardEvent.code`. */
  talkKey: string;
  isMuted: boolean;
  isDeaf: boolean;
  /** From 0 to 1, for those who are not at full volume. */
  volumes: Partial<Record<Id, number>>;
}

const DEFAULTS: Preferences = {
  ...{ microphone: '', speaker: '', camera: '', reducesNoise: true },
  ...{ pushToTalk: false, talkKey: 'ControlRight', isMuted: false, isDeaf: false, volumes: {} },
};

const stored = (): Preferences => ({ ...DEFAULTS, ...(kept('voice') as Partial<Preferences>) });

/** Not read again during a call, so that another tab cannot unmute this one. */
export const preferences = stored();

// It may be another user now.
home.on(
  'AUTHENTICATED',
  () =>
    fromAll(({ client }) => client.voice ?? []).every(({ status }) => status === 'ended') &&
    Object.assign(preferences, stored()),
);

export function prefer(changes: Partial<Preferences>): void {
  keep('voice', Object.assign(preferences, changes));
  changed();
}
