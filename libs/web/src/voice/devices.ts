import type { MediaKind } from '@eludris/client';
import { preferences } from './preferences';

const NEEDS_HTTPS =
  'Your browser lets only pages with HTTPS use a microphone, so you can listen but not talk. ' +
  'Open this chat at an https:// address, or ask its operator to set one up.';

/** Missing on a page without HTTPS. */
export const mediaDevices = (): MediaDevices | undefined =>
  'mediaDevices' in navigator ? navigator.mediaDevices : undefined;

export const canShareScreen = (): boolean => 'getDisplayMedia' in (mediaDevices() ?? {});

function advice(name: MediaKind, error: unknown): string {
  switch (error instanceof DOMException ? error.name : '') {
    case 'NotAllowedError':
    case 'SecurityError':
      return `Your browser does not let this page use your ${name}. Allow it with the icon beside the address, and in your system's privacy settings. Then try again.`;
    case 'NotFoundError':
    case 'OverconstrainedError':
      return `No ${name} was found. Plug one in, and try again.`;
    default:
      return `Your ${name} could not be started. Close other programs that use it, and try again.`;
  }
}

function request(devices: MediaDevices, kind: MediaKind, isExact: boolean): Promise<MediaStream> {
  if (kind === 'screen')
    return devices.getDisplayMedia({ video: { frameRate: 15, width: { max: 2560 } } });
  const chosen = preferences[kind];
  const deviceId = chosen && isExact ? { exact: chosen } : undefined;
  if (kind === 'camera')
    return devices.getUserMedia({ video: { deviceId, width: 960, height: 540 } });
  const on = preferences.reducesNoise;
  return devices.getUserMedia({
    audio: { deviceId, echoCancellation: on, noiseSuppression: on, autoGainControl: on },
  });
}

/** Nothing, if the user calls off the choice of a screen. Throws an error that says what to do. */
export async function capture(kind: MediaKind): Promise<MediaStreamTrack | undefined> {
  const devices = mediaDevices();
  if (!devices) throw new Error(NEEDS_HTTPS);
  try {
    // A chosen device that has been unplugged gives way to the system's.
    const stream = await request(devices, kind, true).catch((error: unknown) => {
      const isGone = kind !== 'screen' && /NotFound|Overconstrained/.test((error as Error).name);
      if (isGone) return request(devices, kind, false);
      throw error;
    });
    const [track] = stream.getTracks();
    if (track && kind === 'screen') track.contentHint = 'detail';
    return track;
  } catch (cause) {
    if (kind === 'screen' && (cause as Error).name === 'NotAllowedError') return undefined;
    throw new Error(advice(kind, cause), { cause });
  }
}
