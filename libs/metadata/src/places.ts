/** How videos speak of a place, whatever their format. */
import { bytesOf, textIn } from './bytes';
import type { Cutter, Stretch } from './pieces';

/** For the name of a tag, or the description of a track. */
export const ABOUT_PLACE = /xyz|gp[sx]|©loc|location|l(at|ong)itude|xmp|exif|nmea|kml|klv/i;

/** ISO 6709, NMEA's sentences, and the subtitles that drones and dashcams write. */
const COORDINATES =
  /[+-]\d\d\.\d+[+-]\d{3}\.\d|\$G[A-Z](RMC|GGA|GLL),|(GPS|HOME) ?\( ?[NSEW]?:? ?-?\d+\.\d|latitude"? ?[:=] ?-?\d+\.\d/i;

/** In MP4, a subtitle follows two bytes of length, of which the second may look like a digit. */
const DECIMAL = /(?<![\0-\b])\d{1,5}\.\d{1,20}/g;

const TAG_BYTES = 2048;
const BYTES_PER_SEGMENT = 256;

/** What a track's samples are: all about places, or text that may give coordinates. */
export type TrackKind = 'location' | 'text';

export const holdsCoordinates = async (cutter: Cutter, { start, end }: Stretch): Promise<boolean> =>
  COORDINATES.test(textIn(await cutter.head(start, Math.min(end, start + TAG_BYTES))));

/** In subtitles that give coordinates, turns each decimal into zeros. They stay valid in any format. */
export async function zeroCoordinates(cutter: Cutter, { start, end }: Stretch): Promise<void> {
  for (let at = start, text; (text = textIn(await cutter.head(at, end))); at += text.length) {
    if (!COORDINATES.test(text)) continue;
    // The copy stays in memory.
    cutter.countSegment(Math.floor(text.length / BYTES_PER_SEGMENT));
    const zeroed = text.replace(DECIMAL, (number) => number.replace(/\d/g, '0'));
    cutter.overwrite(at, at + text.length, bytesOf(zeroed));
  }
}
