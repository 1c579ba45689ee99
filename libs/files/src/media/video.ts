import type { MediaInfo, VideoTrack } from 'mediainfo.js';
import pLimit from 'p-limit';
import type { Dimensions } from './inspect';
import { readAt, withFile } from './read-at';

/** Enough for the index of a long film. Past it we go by what has been read. */
const MAX_READ_BYTES = 32 * 1024 * 1024;

/** The library takes one file at a time, and much memory, so it is loaded when first needed. */
const inTurn = pLimit(1);
let library: Promise<MediaInfo> | undefined;

function displayedSize(track: VideoTrack): Dimensions | undefined {
  if (!track.Width || !track.Height) return undefined;
  const width = Math.round(track.Width * (track.PixelAspectRatio ?? 1));
  const isSideways = Math.abs(Math.round(Number(track.Rotation ?? 0))) % 180 === 90;
  return isSideways ? { width: track.Height, height: width } : { width, height: track.Height };
}

/** Gives `sound` for a container that holds nothing to look at. */
export function measureVideo(path: string): Promise<Dimensions | 'sound' | undefined> {
  return inTurn(() =>
    withFile(path, async (file) => {
      library ??= import('mediainfo.js').then(({ default: create }) => create());
      const { size } = await file.stat();
      let budget = MAX_READ_BYTES;
      try {
        const { media } = await (
          await library
        ).analyzeData(size, (length, position) =>
          (budget -= length) < 0 ? new Uint8Array() : readAt(file, position, length),
        );
        const video = media?.track.find((track) => track['@type'] === 'Video');
        if (video) return displayedSize(video);
        return media?.track.some((track) => track['@type'] === 'Audio') ? 'sound' : undefined;
      } catch {
        // The file may have left the library in any state.
        library = undefined;
        return undefined;
      }
    }),
  );
}
