/** A raw file needs its maker note, in which some cameras name the country, the city or a sight. */
import { viewOf } from './bytes';
import type { Cutter, Stretch } from './pieces';
import { Tiff, type Entry } from './tiff-directories';

const NIKON = { signature: 'Nikon\0\x02', header: 10, location: 0x39, edits: 0x0e01 };
const PANASONIC = {
  signature: 'Panasonic\0',
  directory: 12,
  locations: [0x67, 0x69, 0x6b, 0x6d, 0x6f, 0x80],
};

const EDIT_HEADER_BYTES = 22;
const IPTC_EDIT = 0x9e_f5_f6_e0;

/** Nikon's editor keeps a list of records, of which one is a copy of the IPTC data. */
async function blankNikonEdits(cutter: Cutter, edits: Stretch): Promise<void> {
  for (let at = edits.start + EDIT_HEADER_BYTES; ;) {
    cutter.countSegment();
    const header = viewOf(await cutter.head(at, Math.min(at + EDIT_HEADER_BYTES, edits.end)));
    if (header.byteLength < EDIT_HEADER_BYTES) return;
    // The length counts its own four bytes.
    const end = at + EDIT_HEADER_BYTES + Math.max(0, header.getUint32(18, true) - 4);
    if (header.getUint32(0, true) === IPTC_EDIT && end <= edits.end)
      cutter.overwrite(at + EDIT_HEADER_BYTES, end);
    at = end;
  }
}

/** Only values are blanked. A maker's own programs may count on where each entry is. */
export async function blankMakerNote(tiff: Tiff, note: Entry): Promise<void> {
  const text = await tiff.textOf(note);
  if (text.startsWith(NIKON.signature)) {
    // It is a TIFF of its own.
    const own = await Tiff.open(tiff.cutter, { start: note.start + NIKON.header, end: note.end });
    for (const entry of (await own.directoryAt(own.firstOffset))?.entries ?? []) {
      if (entry.tag === NIKON.location) own.blankValue(entry);
      else if (entry.tag === NIKON.edits) await blankNikonEdits(tiff.cutter, entry);
    }
  } else if (text.startsWith(PANASONIC.signature)) {
    const directory = await tiff.directoryAt(tiff.offsetOf(note.start + PANASONIC.directory));
    for (const entry of directory?.entries ?? [])
      if (PANASONIC.locations.includes(entry.tag)) tiff.blankValue(entry);
  }
}
