/** JPEG XL and JPEG 2000 keep their metadata in boxes beside the picture. */
import { blankBox, boxesIn } from './boxes';
import type { Cutter } from './pieces';

/** The last two are compressed metadata, and the recipe for a JPEG that has all of it again. */
const UNWANTED = ['Exif', 'xml ', 'uuid', 'asoc', 'jumb', 'brob', 'jbrd'];

export async function cutJpegBoxes(cutter: Cutter): Promise<void> {
  for (const box of await boxesIn(cutter, 0, cutter.size)) {
    // Readers skip any type that they do not know. With `free`, FFmpeg takes the file for a video.
    if (UNWANTED.includes(box.type)) blankBox(cutter, box, 'none');
  }
  cutter.keepAllElse();
}
