/** A CR3 file is made of boxes like a video, but cannot be developed without its `uuid` boxes. */
import { boxesIn, childrenOf, type Box } from './boxes';
import { textIn } from './bytes';
import { EMPTY_TIFF, EMPTY_XMP } from './exif';
import type { Cutter } from './pieces';
import { blankTiff } from './tiff';

const UUID_BYTES = 16;
const CANON = '\x85\xc0\xb6\x87\x82\x0f\x11\xe0\x81\x11\xf4\xce\x46\x2b\x6a\x48';
const XMP = '\xbe\x7a\xcf\xcb\x97\xa9\x42\xe8\x9c\x71\x99\x94\x91\xe3\xaf\xac';

async function blankUuid(cutter: Cutter, box: Box): Promise<void> {
  const uuid = textIn(await cutter.head(box.body, box.body + UUID_BYTES));
  if (uuid === XMP) cutter.overwrite(box.body + UUID_BYTES, box.end, EMPTY_XMP, ' ');
  if (uuid !== CANON) return;
  // Each is a TIFF: the main directory, EXIF, the maker note, and GPS.
  for (const { type, body, end } of await childrenOf(cutter, box, UUID_BYTES)) {
    if (type === 'CMT1' || type === 'CMT2') await blankTiff(cutter, { start: body, end });
    else if (type === 'CMT4') cutter.overwrite(body, end, EMPTY_TIFF);
  }
}

export async function cutCanonRaw(cutter: Cutter): Promise<void> {
  for (const top of await boxesIn(cutter, 0, cutter.size)) {
    for (const box of top.type === 'moov' ? await childrenOf(cutter, top) : [top])
      if (box.type === 'uuid') await blankUuid(cutter, box);
  }
  cutter.keepAllElse();
}
