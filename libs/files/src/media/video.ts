import type { MediaInfo, VideoTrack } from 'mediainfo.js';
import pLimit from 'p-limit';
import type { ImageShape } from './image';
import { readAt, withFile } from './read-at';

/** Enough for the index of a long film. Past it we go by what has been read. */
const MAX_READ_BYTES = 32 * 1024 * 1024;

/** The library takes one file at a time, and much memory, so it is loaded when first needed. */
const inTurn = pLimit(1);
let library: Promise<MediaInfo> | undefined;

function displayedSize(track: VideoTrack): ImageShape | undefined {
  if (!track.Width || !track.Height) return undefined;
  const width = Math.round(track.Width * (track.PixelAspectRatio ?? 1));
  const isSideways = Math.abs(Math.round(Number(track.Rotation ?? 0))) % 180 === 90;
  const size = isSideways
    ? { width: track.Height, height: width }
    : { width, height: track.Height };
  return { ...size, frames: track.FrameCount ?? 1 };
}

type ReadAt = (position: number, length: number) => Uint8Array | Promise<Uint8Array>;

function analyse(size: number, read: ReadAt): Promise<ImageShape | 'sound' | undefined> {
  return inTurn(async () => {
    library ??= import('mediainfo.js').then(({ default: create }) => create());
    let budget = MAX_READ_BYTES;
    try {
      const { media } = await (
        await library
      ).analyzeData(size, (length, position) =>
        (budget -= length) < 0 ? new Uint8Array() : read(position, length),
      );
      const video = media?.track.find((track) => track['@type'] === 'Video');
      if (video) return displayedSize(video);
      return media?.track.some((track) => track['@type'] === 'Audio') ? 'sound' : undefined;
    } catch {
      // The file may have left the library in any state.
      library = undefined;
      return undefined;
    }
  });
}

/** Takes a path or the bytes. Gives `sound` for a container that holds nothing to look at. */
export const measureVideo = (source: string | Buffer): Promise<ImageShape | 'sound' | undefined> =>
  typeof source === 'string'
    ? withFile(source, async (file) =>
        analyse((await file.stat()).size, (position, length) => readAt(file, position, length)),
      )
    : analyse(source.length, (position, length) => source.subarray(position, position + length));
