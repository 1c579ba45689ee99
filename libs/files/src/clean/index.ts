import { withFile } from '../media/read-at';
import type { Received, WriteScratch } from '../scratch';
import { cutJpeg } from './jpeg';
import { cutMovie } from './movie';
import { Cutter } from './pieces';
import { cutPng } from './png';
import { cutWebp } from './webp';

const CUTS: Record<string, (cutter: Cutter) => Promise<void>> = {
  'image/jpeg': cutJpeg,
  'image/png': cutPng,
  'image/apng': cutPng,
  'image/webp': cutWebp,
};

const MADE_OF_BOXES =
  /^(video\/(mp4|quicktime|x-m4v|3gpp2?)|audio\/(mp4|x-m4a)|image\/(avif|hei[cf](-sequence)?))$/;

/**
 * A copy without location and other personal metadata, or the file itself if it has none.
 * Only whole segments are left out or blanked, so the pixels are never decoded.
 */
export async function withoutMetadata(
  content: Received,
  contentType: string,
  write: WriteScratch,
): Promise<Received> {
  const cut = MADE_OF_BOXES.test(contentType) ? cutMovie : CUTS[contentType];
  if (!cut) return content;
  return withFile(content.path, async (file) => {
    const cutter = new Cutter(file, content.size);
    await cut(cutter);
    return cutter.keepsEverything ? content : write(cutter.output());
  });
}
