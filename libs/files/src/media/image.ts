import pLimit from 'p-limit';
import type { Sharp, SharpOptions } from 'sharp';
import { rgbaToThumbHash } from 'thumbhash';
import { loadSharp } from './image-library';
import type { Dimensions } from './inspect';

/** Counted over all frames. It admits the 108-megapixel photos of phones. */
export const MAX_PIXELS = 110_000_000;
export const MAX_FRAMES = 500;

const TIMEOUT_SECONDS = 30;
const THUMBHASH_SIDE = 100;

/** Decoding runs on Node's four I/O threads, and must leave some free for reading files. */
const inTurn = pLimit(2);

export interface ImageShape extends Dimensions {
  frames: number;
}

export const isTooBigToProcess = ({ width, height, frames }: ImageShape): boolean =>
  frames > MAX_FRAMES || width * height * frames > MAX_PIXELS;

export const PROCESSING_LIMITS = `at most ${MAX_PIXELS} pixels in all and ${MAX_FRAMES} frames`;

async function openImage(source: string | Buffer, options: SharpOptions): Promise<Sharp> {
  const { default: sharp } = await loadSharp();
  // Its cache would keep removed files open.
  sharp.cache(false);
  // The default refuses photos over warnings that browsers ignore.
  return sharp(source, { failOn: 'none', limitInputPixels: MAX_PIXELS, ...options }).timeout({
    seconds: TIMEOUT_SECONDS,
  });
}

/** The size at which an image is shown, from its header alone. Nothing if that is unreadable. */
export async function measureImage(source: string | Buffer): Promise<ImageShape | undefined> {
  const image = await openImage(source, { limitInputPixels: false });
  const header = await inTurn(() => image.metadata()).catch(() => undefined);
  if (!header) return undefined;
  // The pages of a HEIF file are separate pictures.
  const frames = header.format === 'heif' ? 1 : (header.pages ?? 1);
  const { width, height } = frames > 1 ? header : header.autoOrient;
  return { width, height, frames };
}

/** Decodes the first frame, so this also tells whether there is a picture behind the header. */
export async function thumbHashOf(
  path: string,
  contentType: string,
  { frames }: ImageShape,
): Promise<string | undefined> {
  // Told to go on, the PNG decoder would paint a black picture for any rubbish.
  const failOn = contentType.endsWith('png') ? 'truncated' : 'none';
  const image = (await openImage(path, { failOn, autoOrient: frames === 1 }))
    .resize(THUMBHASH_SIDE, THUMBHASH_SIDE, { fit: 'inside' })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw();
  const small = await inTurn(() => image.toBuffer({ resolveWithObject: true })).catch(() => null);
  if (!small) return undefined;
  const hash = rgbaToThumbHash(small.info.width, small.info.height, small.data);
  return Buffer.from(hash).toString('base64');
}

const ENCODERS: Record<string, (image: Sharp) => Sharp> = {
  'image/jpeg': (image) => image.jpeg({ quality: 85 }),
  'image/png': (image) => image.png(),
  'image/gif': (image) => image.gif({ effort: 3, keepDuplicateFrames: true }),
  'image/webp': (image) => image.webp({ quality: 85 }),
  'image/avif': (image) => image.avif({ effort: 1 }),
};

export const canResize = (contentType: string): boolean => contentType in ENCODERS;

/** The image upright and fitted in a square, in its own format and with all its frames. */
export async function resizeImage(
  path: string,
  contentType: string,
  { frames }: ImageShape,
  side: number,
): Promise<Buffer> {
  const image = await openImage(path, { animated: frames > 1, autoOrient: frames === 1 });
  image.resize(side, side, { fit: 'inside', withoutEnlargement: true });
  return inTurn(() => (ENCODERS[contentType]?.(image) ?? image).toBuffer());
}
